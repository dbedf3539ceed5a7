# x1 + 2 * x2
# test: 3 -> 3;  0, 0 -> 0;  3, 4 -> 11;  3, 4, 5 -> 11

     Y <- X1
[A]  IF X2 = 0 GOTO E
     Y <- Y + 1
     Y <- Y + 1
     X2 <- X2 - 1
     GOTO A
