* teachbenders about: feasibility-cuts after city 1 has grown; try resume --model on it
NAME          more-demand
OBJSENSE
    MIN
ROWS
 N  COST
 L  SITE1
 L  SITE2
 L  SITE3
 G  CITY1
 G  CITY2
COLUMNS
    X1        COST               100
    X1        SITE1              -40
    X2        COST               140
    X2        SITE2              -50
    X3        COST               200
    X3        SITE3              -70
    Z11       COST                 2
    Z11       SITE1                1
    Z11       CITY1                1
    Z12       COST                 6
    Z12       SITE1                1
    Z12       CITY2                1
    Z21       COST                 5
    Z21       SITE2                1
    Z21       CITY1                1
    Z22       COST                 3
    Z22       SITE2                1
    Z22       CITY2                1
    Z31       COST                 4
    Z31       SITE3                1
    Z31       CITY1                1
    Z32       COST                 4
    Z32       SITE3                1
    Z32       CITY2                1
RHS
    RHS       CITY1               60
    RHS       CITY2               35
BOUNDS
 BV BND       X1
 BV BND       X2
 BV BND       X3
ENDATA
