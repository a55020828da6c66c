* The cheapest 1000 kg of poultry feed. Prices are dollars a kilogram.
NAME          FEED
ROWS
 N  COST
 E  WEIGHT
 G  PROTEIN
 L  FIBRE
 G  CALCIUM
COLUMNS
    CORN      COST              0.21   WEIGHT             1.0
    CORN      PROTEIN          0.085   FIBRE            0.022
    SOYMEAL   COST              0.44   WEIGHT             1.0
    SOYMEAL   PROTEIN           0.46   FIBRE             0.06
    SOYMEAL   CALCIUM          0.003
    BRAN      COST              0.15   WEIGHT             1.0
    BRAN      PROTEIN          0.155   FIBRE             0.11
    LIME      COST              0.06   WEIGHT             1.0
    LIME      CALCIUM           0.38
RHS
    NEEDS     WEIGHT          1000.0   PROTEIN          190.0
    NEEDS     FIBRE             45.0   CALCIUM            8.0
RANGES
    SPREAD    CALCIUM            4.0
BOUNDS
 LO STOCK     CORN             400.0
 UP STOCK     BRAN             200.0
ENDATA
