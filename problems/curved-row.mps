* teachbenders about: A nonlinear constraint: three wells that draw on one aquifer
*
* Three wells may be drilled. Well i pumps Wi, and the aquifer allows W1² + W2² + 2 W3² ≤ 100.
* What the wells do not supply of the town's 18 is bought in, at 20 a unit.
NAME          curved-row
OBJSENSE
    MIN
ROWS
 N  COST
 L  WELL1
 L  WELL2
 L  WELL3
 G  TOWN
 L  AQUIFER
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    X1        COST                50   WELL1              -12
    X2        COST                60   WELL2              -12
    X3        COST                40   WELL3              -12
    MARKER    'MARKER'                 'INTEND'
    W1        COST                 2   WELL1                1
    W1        TOWN                 1
    W2        COST                 1   WELL2                1
    W2        TOWN                 1
    W3        COST                 1   WELL3                1
    W3        TOWN                 1
    BUY       COST                20   TOWN                 1
RHS
    RHS       TOWN                18   AQUIFER            100
BOUNDS
 BV BND       X1
 BV BND       X2
 BV BND       X3
QCMATRIX      AQUIFER
    W1        W1                   1
    W2        W2                   1
    W3        W3                   2
ENDATA
