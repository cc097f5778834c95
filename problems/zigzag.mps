* teachbenders about: Loose big-M links give weak cuts, and the trial points swing about
*
* Opening a route Xij has a fixed charge and allows up to 100 units on it, far more than any route
* carries. Each cut therefore promises too much from the closed routes, and the master chases them.
NAME          zigzag
OBJSENSE
    MIN
ROWS
 N  COST
 L  SUPPLY1
 L  SUPPLY2
 L  SUPPLY3
 G  DEMAND1
 G  DEMAND2
 G  DEMAND3
 G  DEMAND4
 L  ROUTE11
 L  ROUTE12
 L  ROUTE13
 L  ROUTE14
 L  ROUTE21
 L  ROUTE22
 L  ROUTE23
 L  ROUTE24
 L  ROUTE31
 L  ROUTE32
 L  ROUTE33
 L  ROUTE34
COLUMNS
    X11       COST                15
    X11       ROUTE11           -100
    X12       COST                30
    X12       ROUTE12           -100
    X13       COST                30
    X13       ROUTE13           -100
    X14       COST                15
    X14       ROUTE14           -100
    X21       COST                20
    X21       ROUTE21           -100
    X22       COST                30
    X22       ROUTE22           -100
    X23       COST                25
    X23       ROUTE23           -100
    X24       COST                30
    X24       ROUTE24           -100
    X31       COST                10
    X31       ROUTE31           -100
    X32       COST                30
    X32       ROUTE32           -100
    X33       COST                10
    X33       ROUTE33           -100
    X34       COST                25
    X34       ROUTE34           -100
    Z11       COST                 5
    Z11       SUPPLY1              1
    Z11       DEMAND1              1
    Z11       ROUTE11              1
    Z12       COST                 4
    Z12       SUPPLY1              1
    Z12       DEMAND2              1
    Z12       ROUTE12              1
    Z13       COST                 4
    Z13       SUPPLY1              1
    Z13       DEMAND3              1
    Z13       ROUTE13              1
    Z14       COST                 8
    Z14       SUPPLY1              1
    Z14       DEMAND4              1
    Z14       ROUTE14              1
    Z21       COST                 8
    Z21       SUPPLY2              1
    Z21       DEMAND1              1
    Z21       ROUTE21              1
    Z22       COST                 7
    Z22       SUPPLY2              1
    Z22       DEMAND2              1
    Z22       ROUTE22              1
    Z23       COST                 3
    Z23       SUPPLY2              1
    Z23       DEMAND3              1
    Z23       ROUTE23              1
    Z24       COST                 4
    Z24       SUPPLY2              1
    Z24       DEMAND4              1
    Z24       ROUTE24              1
    Z31       COST                 3
    Z31       SUPPLY3              1
    Z31       DEMAND1              1
    Z31       ROUTE31              1
    Z32       COST                 7
    Z32       SUPPLY3              1
    Z32       DEMAND2              1
    Z32       ROUTE32              1
    Z33       COST                 1
    Z33       SUPPLY3              1
    Z33       DEMAND3              1
    Z33       ROUTE33              1
    Z34       COST                 2
    Z34       SUPPLY3              1
    Z34       DEMAND4              1
    Z34       ROUTE34              1
    SHORT1    COST                12
    SHORT1    DEMAND1              1
    SHORT2    COST                12
    SHORT2    DEMAND2              1
    SHORT3    COST                12
    SHORT3    DEMAND3              1
    SHORT4    COST                12
    SHORT4    DEMAND4              1
RHS
    RHS       SUPPLY1             45
    RHS       SUPPLY2             35
    RHS       SUPPLY3             40
    RHS       DEMAND1             20
    RHS       DEMAND2             30
    RHS       DEMAND3             25
    RHS       DEMAND4             15
BOUNDS
 BV BND       X11
 BV BND       X12
 BV BND       X13
 BV BND       X14
 BV BND       X21
 BV BND       X22
 BV BND       X23
 BV BND       X24
 BV BND       X31
 BV BND       X32
 BV BND       X33
 BV BND       X34
ENDATA
