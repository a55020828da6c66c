"""PyPSA networks with lossy storage, and the way to solve them with mwcc."""

import numpy as np
import pypsa

from mwcc.interop.linopy import solve


def power_network(regions, hours, seed=0):
    """A ring of regions, joined by lossy links. Each has wind, sun, plants and a battery."""
    rng = np.random.default_rng(seed)
    network = pypsa.Network()
    network.set_snapshots(range(hours))
    buses = np.array([f"region {number}" for number in range(regions)])
    day = np.sin(2 * np.pi * (np.arange(hours)[:, None] - 6) / 24)
    noise = rng.normal(size=(2, hours, regions))
    wind = 0.5 + 0.45 * np.sin(0.15 * noise[0].cumsum(axis=0) + rng.uniform(0, 6, regions))
    sun = np.maximum(day, 0).round(6) * rng.uniform(0.6, 1, (hours, regions))

    network.add("Carrier", "AC")
    network.add("Bus", buses)
    network.add("Load", buses, bus=buses, p_set=100 + 25 * day + 5 * noise[1])
    for kind, size, cost, available in [
        ("wind", 90, 1, wind),
        ("sun", 110, 0.5, sun),
        ("coal", 45, 30, 1),
        ("gas", 40, 70, 1),
        ("oil", 150, 200, 1),
    ]:
        costs = cost * rng.uniform(0.8, 1.2, regions)
        network.add(
            "Generator",
            buses + f" {kind}",
            bus=buses,
            p_nom=size,
            marginal_cost=costs,
            p_max_pu=available,
        )
    network.add(
        "StorageUnit",
        buses,
        bus=buses,
        p_nom=35,
        max_hours=6,
        efficiency_store=0.93,
        efficiency_dispatch=0.91,
        standing_loss=0.002,
        cyclic_state_of_charge=True,
    )
    for way in (1, -1) if regions > 1 else ():
        ends = {"bus0": buses, "bus1": np.roll(buses, way)}
        network.add("Link", buses + f" {way:+}", **ends, p_nom=30, efficiency=0.97)
    return network


def optimize(network):
    model = network.optimize.create_model(include_objective_constant=False)
    status, condition = solve(model)
    network.optimize.assign_solution()
    network.optimize.assign_duals()
    network.optimize.post_processing()
    return status, condition


def optimize_by_highs(network, io_api=None):
    return network.optimize(
        solver_name="highs", io_api=io_api, log_to_console=False, include_objective_constant=False
    )
