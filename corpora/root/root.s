# the square root of x, rounded down
# test: 0 -> 0;  1 -> 1;  3 -> 1;  4 -> 2;  24 -> 4;  25 -> 5

[A]  IF (Y + 1) * (Y + 1) > X GOTO E
     Y <- Y + 1
     GOTO A
