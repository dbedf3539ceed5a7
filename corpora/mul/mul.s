# x1 * x2
# test: 0, 0 -> 0;  0, 3 -> 0;  3, 0 -> 0;  1, 1 -> 1;  3, 4 -> 12;  7, 6 -> 42

     Z2 <- X2
[B]  IF Z2 != 0 GOTO A
     GOTO E
[A]  Z2 <- Z2 - 1
     Z1 <- X1 + Y
     Y <- Z1
     GOTO B
