* teachbenders about: Two stages: buy ovens now, then one subproblem block per scenario
*
* A bakery buys small and large ovens before it knows whether demand is 40, 90 or 160 loaves
* (probabilities 1/4, 1/2, 1/4). It then bakes at 2 a loaf or buys in at 6. Costs in each scenario
* are weighted by its probability.
NAME          scenarios
OBJSENSE
    MIN
ROWS
 N  COST
 L  CAP_LO
 G  NEED_LO
 L  CAP_MID
 G  NEED_MID
 L  CAP_HI
 G  NEED_HI
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    SMALL     COST                45
    SMALL     CAP_LO             -20
    SMALL     CAP_MID            -20
    SMALL     CAP_HI             -20
    LARGE     COST                90
    LARGE     CAP_LO             -50
    LARGE     CAP_MID            -50
    LARGE     CAP_HI             -50
    MARKER    'MARKER'                 'INTEND'
    BAKE_LO   COST               0.5
    BAKE_LO   CAP_LO               1
    BAKE_LO   NEED_LO              1
    BUY_LO    COST               1.5
    BUY_LO    NEED_LO              1
    BAKE_MID  COST                 1
    BAKE_MID  CAP_MID              1
    BAKE_MID  NEED_MID             1
    BUY_MID   COST                 3
    BUY_MID   NEED_MID             1
    BAKE_HI   COST               0.5
    BAKE_HI   CAP_HI               1
    BAKE_HI   NEED_HI              1
    BUY_HI    COST               1.5
    BUY_HI    NEED_HI              1
RHS
    RHS       NEED_LO             40
    RHS       NEED_MID            90
    RHS       NEED_HI            160
BOUNDS
 UP BND       SMALL                4
 UP BND       LARGE                4
ENDATA
