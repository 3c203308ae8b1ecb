NAME three
OBJSENSE
    MAX
ROWS
 N  gain
 L  room
 G  pair
COLUMNS
    x1  gain  1  room  1
    x2  gain  2  room  1
    x3  gain  1  room  1
    x3  pair  1
RHS
    RHS  gain  -1  room  2
    RHS  pair  1
BOUNDS
 BV BND  x1
 BV BND  x2
 BV BND  x3
QUADOBJ
    x1  x1  4
    x1  x2  4
    x1  x3  -6
    x2  x3  2
QCMATRIX  pair
    x1  x2  0.5
    x2  x1  0.5
ENDATA
