# x1 ^ x2
# test: 0, 0 -> 1;  0, 3 -> 0;  3, 0 -> 1;  2, 5 -> 32;  5, 2 -> 25

     Y <- Y + 1
[A]  IF X2 = 0 GOTO E
     X2 <- X2 - 1
     Y <- Y * X1
     GOTO A
