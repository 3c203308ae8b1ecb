\ One program, which the other files of this name have in their formats.
Maximize
 gain: 3 x1 + 2 x2 + x3 + [ 8 x1 * x2 - 12 x1 * x3 + 4 x2 * x3 ] / 2 + 1
Subject To
 room: x1 + x2 + x3 <= 2
 pair: x3 + [ x1 * x2 ] >= 1
Binaries
 x1 x2 x3
End
