# the distance between x1 and x2
# test: 0, 0 -> 0;  0, 3 -> 3;  3, 0 -> 3;  2, 5 -> 3;  5, 2 -> 3;  4, 4 -> 0

[A]  IF X1 = 0 GOTO B
     IF X2 = 0 GOTO B
     X1 <- X1 - 1
     X2 <- X2 - 1
     GOTO A
[B]  Y <- X1 + X2
