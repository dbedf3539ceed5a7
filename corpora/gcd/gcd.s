# the greatest common divisor of x1 and x2
# test: 0, 0 -> 0;  0, 5 -> 5;  5, 0 -> 5;  12, 18 -> 6;  7, 5 -> 1

[A]  IF X1 = 0 GOTO C
     IF X2 = 0 GOTO C
     IF X1 > X2 GOTO B
     Z <- X1
     GOTO D
[B]  Z <- X2
     X2 <- X1
     X1 <- Z
[D]  X2 <- X2 - 1
     Z <- Z - 1
     IF Z != 0 GOTO D
     GOTO A
[C]  Y <- X1 + X2
