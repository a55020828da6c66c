\ One day at a small refinery. Two crudes are distilled, some cuts are upgraded, and the streams
\ are blended into five products. Volumes are in thousand barrels, money in thousand dollars.

Maximize
 margin: 108 premium + 99 regular + 101 jet + 96 diesel + 58 fuel_oil
         - 79 light_crude - 68 heavy_crude - 4.5 reformer_feed - 3.8 cracker_feed - 420

Subject To
 \ Unit capacities
 distillation: light_crude + heavy_crude <= 120
 reformer:     reformer_feed <= 24
 cracker:      cracker_feed <= 32

 \ Each stream is used up as it is made
 naphtha:   0.31 light_crude + 0.17 heavy_crude
            - reformer_feed - naphtha_premium - naphtha_regular = 0
 kerosene:  0.17 light_crude + 0.11 heavy_crude - jet - kerosene_diesel = 0
 gas_oil:   0.36 light_crude + 0.35 heavy_crude - cracker_feed - gas_oil_diesel - gas_oil_fuel = 0
 residue:   0.13 light_crude + 0.35 heavy_crude - residue_fuel = 0
 reformate: 0.86 reformer_feed - reformate_premium - reformate_regular = 0
 cracked:   0.62 cracker_feed - cracked_premium - cracked_regular = 0
 cycle_oil: 0.36 cracker_feed - cycle_oil_diesel - cycle_oil_fuel = 0

 \ Blending
 make_premium: naphtha_premium + reformate_premium + cracked_premium - premium = 0
 make_regular: naphtha_regular + reformate_regular + cracked_regular - regular = 0
 make_diesel:  kerosene_diesel + gas_oil_diesel + cycle_oil_diesel - diesel = 0
 make_fuel:    residue_fuel + gas_oil_fuel + cycle_oil_fuel - fuel_oil = 0

 \ Quality
 octane_premium: 70 naphtha_premium + 101 reformate_premium + 93 cracked_premium - 96 premium >= 0
 octane_regular: 70 naphtha_regular + 101 reformate_regular + 93 cracked_regular - 90 regular >= 0
 cetane:         45 kerosene_diesel + 54 gas_oil_diesel + 26 cycle_oil_diesel - 48 diesel >= 0
 viscosity:      39 residue_fuel + 17 gas_oil_fuel + 11 cycle_oil_fuel - 33 fuel_oil <= 0

Bounds
 light_crude <= 80
 20 <= heavy_crude <= 70
 premium <= 18
 regular >= 15
 8 <= jet <= 16
 fuel_oil <= 36
End
