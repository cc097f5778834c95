* teachbenders about: The bulletin's farm: maximising, with a quadratic subproblem
* teachbenders start: X1=1
*
* A risk-averse farmer joins a government programme (X1) or stays out (X2), and plants cotton and
* sorghum inside it (Y11, Y12) or outside (Y21, Y22). QUADOBJ is -0.00056 times the covariance
* matrix that the Texas A&M bulletin states. Its second subproblem reads 4576, not 4754.09, because
* its FORTRAN listing has 168 for one entry that is stated as 68. The optimum is the same.
NAME          farm
OBJSENSE
    MAX
ROWS
 N  UTILITY
 E  CHOOSE
 L  INPROG
 L  OUTPROG
 L  LAND
 L  RESOURCE
COLUMNS
    X1        CHOOSE               1
    X1        INPROG            -210
    X2        CHOOSE               1
    X2        OUTPROG           -210
    Y11       UTILITY             60
    Y11       INPROG               1
    Y11       LAND                 1
    Y11       RESOURCE            12
    Y12       UTILITY             20
    Y12       INPROG               1
    Y12       LAND                 1
    Y12       RESOURCE             6
    Y21       UTILITY             30
    Y21       OUTPROG              1
    Y21       LAND                 1
    Y21       RESOURCE            15
    Y22       UTILITY             40
    Y22       OUTPROG              1
    Y22       LAND                 1
    Y22       RESOURCE             8
RHS
    RHS       CHOOSE               1
    RHS       LAND               200
    RHS       RESOURCE          2500
BOUNDS
 BV BND       X1
 BV BND       X2
QUADOBJ
    Y11       Y11             -0.224
    Y11       Y12            -0.0336
    Y11       Y21             -0.112
    Y11       Y22           -0.02016
    Y12       Y12             -0.126
    Y12       Y21           -0.02128
    Y12       Y22            -0.0756
    Y21       Y21              -0.35
    Y21       Y22           -0.03808
    Y22       Y22           -0.18144
ENDATA
