# 1 if at least x numbers have a square below 10, else undefined
# test: 0 -> 1;  1 -> 1;  4 -> 1

[A]  IF X = 0 GOTO C
     IF Z * Z >= 10 GOTO B
     X <- X - 1
[B]  Z <- Z + 1
     GOTO A
[C]  Y <- Y + 1
