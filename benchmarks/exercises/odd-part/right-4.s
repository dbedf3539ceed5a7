IF X1 = 0 GOTO E1
[A1] Y <- X1
[B1] X1 <- X1 - 1
IF X1 = 0 GOTO E1
X1 <- X1 - 1
Z1 <- Z1 + 1
IF X1 != 0 GOTO B1
X1 <- Z1
Z1 <- 0
GOTO A1
