# x1 * x2
# The addition is written out.
# test: 0, 0 -> 0;  0, 3 -> 0;  3, 0 -> 0;  1, 1 -> 1;  3, 4 -> 12;  7, 6 -> 42

     Z2 <- X2
[B]  IF Z2 != 0 GOTO A
     GOTO E
[A]  Z2 <- Z2 - 1
     Z1 <- X1
     Z3 <- Y
[B2] IF Z3 != 0 GOTO A2
     GOTO E2
[A2] Z3 <- Z3 - 1
     Z1 <- Z1 + 1
     GOTO B2
[E2] Y <- Z1
     GOTO B
