Y <- Y + 1
[A1] IF Y >= X1 GOTO E1
Z1 <- Y
[B1] Z1 <- Z1 - 1
Y <- Y + 1
IF Z1 != 0 GOTO B1
GOTO A1
