IF X1 < 2 GOTO E1
Y <- Y + 1
[A1] Y <- Y + 1
Z1 <- X1
[B1] IF Z1 < Y GOTO C1
Z1 <- Z1 - Y
GOTO B1
[C1] IF Z1 != 0 GOTO A1
