# x1 / x2 rounded down, or 0 if x2 = 0
# test: 0, 0 -> 0;  5, 0 -> 0;  0, 3 -> 0;  7, 2 -> 3;  12, 4 -> 3

     IF X2 = 0 GOTO E
[A]  IF (Y + 1) * X2 > X1 GOTO E
     Y <- Y + 1
     GOTO A
