* teachbenders about: An LP whose last subproblem has the wrong duals; step 7 mends them
* teachbenders master: SIZE
* teachbenders start: SIZE=100
*
* Build SIZE units of capacity at 3 each, then MAKE at 1 or BUY at 5 to meet a demand of 60. One more
* unit of demand costs 3 + 1 = 4. No subproblem says so: each prices it at 1 or at 5.
NAME          fractional-multipliers
OBJSENSE
    MIN
ROWS
 N  COST
 L  CAPACITY
 G  DEMAND
COLUMNS
    SIZE      COST                 3
    SIZE      CAPACITY            -1
    MAKE      COST                 1
    MAKE      CAPACITY             1
    MAKE      DEMAND               1
    BUY       COST                 5
    BUY       DEMAND               1
RHS
    RHS       DEMAND              60
BOUNDS
 UP BND       SIZE               100
ENDATA
