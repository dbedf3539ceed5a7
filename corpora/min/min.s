# the smaller of x1 and x2
# test: 0, 0 -> 0;  0, 3 -> 0;  3, 0 -> 0;  2, 5 -> 2;  5, 2 -> 2;  4, 4 -> 4

[A]  IF X1 = 0 GOTO E
     IF X2 = 0 GOTO E
     X1 <- X1 - 1
     X2 <- X2 - 1
     Y <- Y + 1
     GOTO A
