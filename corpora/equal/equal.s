# 1 if x1 = x2, else 0
# test: 0, 0 -> 1;  0, 3 -> 0;  3, 0 -> 0;  2, 5 -> 0;  5, 2 -> 0;  4, 4 -> 1

[A]  IF X1 != 0 GOTO B
     IF X2 != 0 GOTO E
     Y <- Y + 1
     IF Y != 0 GOTO E
[B]  IF X2 != 0 GOTO C
     IF X1 != 0 GOTO E
[C]  X1 <- X1 - 1
     X2 <- X2 - 1
     Z <- Z + 1
     IF Z != 0 GOTO A
