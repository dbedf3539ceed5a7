# Ackermann's function: x3 + 1, x2 + x3, x2 * x3, x2 ^ x3, … as x1 = 0, 1, 2, 3, …
# The levels still to apply to Y are the digits of Z, in base x1 + 2.
# test: 0, 5, 2 -> 3;  1, 2, 3 -> 5;  2, 2, 3 -> 6;  3, 2, 3 -> 8;  4, 2, 2 -> 4

     Z <- X1 + 1
     Y <- X3
[A]  IF Z = 0 GOTO E
     Z2 <- Z % (X1 + 2)
     Z <- Z / (X1 + 2)
     Z2 <- Z2 - 1
     IF Z2 != 0 GOTO B
     Y <- Y + 1
     GOTO A
[B]  IF Y = 0 GOTO C
     Y <- Y - 1
     Z <- Z * (X1 + 2) + Z2
     GOTO B
[C]  Y <- (Z2 = 1) * X2 + (Z2 > 2)
     GOTO A
