# x1 - x2, or 0 if x1 < x2
# test: 0, 0 -> 0;  0, 3 -> 0;  3, 0 -> 3;  2, 5 -> 0;  5, 2 -> 3;  4, 4 -> 0

     Y <- X1
[A]  IF X2 = 0 GOTO E
     X2 <- X2 - 1
     Y <- Y - 1
     GOTO A
