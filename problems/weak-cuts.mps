* teachbenders about: Many duals are optimal, and the Pareto-optimal ones give a better cut
NAME          weak-cuts
OBJSENSE
    MIN
ROWS
 N  cost
 E  serve(C1)
 E  serve(C2)
 E  serve(C3)
 E  serve(C4)
 L  link(F1,C1)
 L  link(F1,C2)
 L  link(F1,C3)
 L  link(F1,C4)
 L  link(F2,C1)
 L  link(F2,C2)
 L  link(F2,C3)
 L  link(F2,C4)
 L  link(F3,C1)
 L  link(F3,C2)
 L  link(F3,C3)
 L  link(F3,C4)
 G  open_one
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    F1        cost                10
    F1        link(F1,C1)           -1
    F1        link(F1,C2)           -1
    F1        link(F1,C3)           -1
    F1        link(F1,C4)           -1
    F1        open_one             1
    F2        cost                20
    F2        link(F2,C1)           -1
    F2        link(F2,C2)           -1
    F2        link(F2,C3)           -1
    F2        link(F2,C4)           -1
    F2        open_one             1
    F3        cost                17
    F3        link(F3,C1)           -1
    F3        link(F3,C2)           -1
    F3        link(F3,C3)           -1
    F3        link(F3,C4)           -1
    F3        open_one             1
    MARKER    'MARKER'                 'INTEND'
    x(F1,C1)  cost                12
    x(F1,C1)  serve(C1)            1
    x(F1,C1)  link(F1,C1)            1
    x(F1,C2)  cost                 3
    x(F1,C2)  serve(C2)            1
    x(F1,C2)  link(F1,C2)            1
    x(F1,C3)  cost                 2
    x(F1,C3)  serve(C3)            1
    x(F1,C3)  link(F1,C3)            1
    x(F1,C4)  cost                11
    x(F1,C4)  serve(C4)            1
    x(F1,C4)  link(F1,C4)            1
    x(F2,C1)  cost                 1
    x(F2,C1)  serve(C1)            1
    x(F2,C1)  link(F2,C1)            1
    x(F2,C2)  cost                 1
    x(F2,C2)  serve(C2)            1
    x(F2,C2)  link(F2,C2)            1
    x(F2,C3)  cost                 7
    x(F2,C3)  serve(C3)            1
    x(F2,C3)  link(F2,C3)            1
    x(F2,C4)  cost                 2
    x(F2,C4)  serve(C4)            1
    x(F2,C4)  link(F2,C4)            1
    x(F3,C1)  cost                 5
    x(F3,C1)  serve(C1)            1
    x(F3,C1)  link(F3,C1)            1
    x(F3,C2)  cost                 9
    x(F3,C2)  serve(C2)            1
    x(F3,C2)  link(F3,C2)            1
    x(F3,C3)  cost                 6
    x(F3,C3)  serve(C3)            1
    x(F3,C3)  link(F3,C3)            1
    x(F3,C4)  cost                 1
    x(F3,C4)  serve(C4)            1
    x(F3,C4)  link(F3,C4)            1
RHS
    RHS       serve(C1)            1
    RHS       serve(C2)            1
    RHS       serve(C3)            1
    RHS       serve(C4)            1
    RHS       open_one             1
BOUNDS
 UP BND       F1                   1
 UP BND       F2                   1
 UP BND       F3                   1
ENDATA
