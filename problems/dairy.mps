* teachbenders about: The bulletin's dairy: one plant, two sites, and two bounds that meet
* teachbenders start: X1=1
*
* A cooperative builds one plant, at site 1 (X1) or site 2 (X2), and ships Zij from site i to
* city j. The numbers are the Texas A&M bulletin's, which calls these rows ROW10001 to ROW10007.
NAME          dairy
OBJSENSE
    MIN
ROWS
 N  COST
 E  CHOOSE
 L  SITE1
 L  SITE2
 G  CITY1
 G  CITY2
 G  CITY3
COLUMNS
    X1        COST               500
    X1        CHOOSE               1
    X1        SITE1            -1600
    X2        COST               560
    X2        CHOOSE               1
    X2        SITE2            -1600
    Z11       COST                 1
    Z11       SITE1                1
    Z11       CITY1                1
    Z12       COST               2.1
    Z12       SITE1                1
    Z12       CITY2                1
    Z13       COST                 4
    Z13       SITE1                1
    Z13       CITY3                1
    Z21       COST                 3
    Z21       SITE2                1
    Z21       CITY1                1
    Z22       COST               1.1
    Z22       SITE2                1
    Z22       CITY2                1
    Z23       COST               2.1
    Z23       SITE2                1
    Z23       CITY3                1
RHS
    RHS       CHOOSE               1
    RHS       CITY1              400
    RHS       CITY2              600
    RHS       CITY3              500
BOUNDS
 BV BND       X1
 BV BND       X2
ENDATA
