Z1 <- 2
[A1] IF Z1 >= X1 GOTO E1
IF X1 % Z1 = 0 GOTO B1
Z1 <- Z1 + 1
GOTO A1
[B1] Y <- Y + 1
