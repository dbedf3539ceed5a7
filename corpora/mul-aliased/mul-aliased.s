# 0 if x2 = 0, else 2 * x1
# Meant as x1 * x2, but the inlined addition overwrites Y before it reads it.
# test: 0, 0 -> 0;  3, 0 -> 0;  1, 1 -> 2;  3, 4 -> 6

     Z2 <- X2
[B]  IF Z2 != 0 GOTO A
     GOTO E
[A]  Z2 <- Z2 - 1
     Y <- X1
     Z3 <- Y
[B2] IF Z3 != 0 GOTO A2
     GOTO B
[A2] Z3 <- Z3 - 1
     Y <- Y + 1
     GOTO B2
