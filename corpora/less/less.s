# 1 if x1 < x2, else 0
# test: 0, 0 -> 0;  0, 3 -> 1;  3, 0 -> 0;  2, 5 -> 1;  5, 2 -> 0;  4, 4 -> 0

[A]  IF X2 = 0 GOTO E
     IF X1 = 0 GOTO B
     X1 <- X1 - 1
     X2 <- X2 - 1
     GOTO A
[B]  Y <- Y + 1
