# 3 * x
# test: 0 -> 0;  1 -> 3;  14 -> 42

[A]  IF X != 0 GOTO B
     Z <- Z + 1
     IF Z != 0 GOTO E
[B]  X <- X - 1
     Y <- Y + 1
     Y <- Y + 1
     Y <- Y + 1
     IF Y != 0 GOTO A
