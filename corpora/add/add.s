# x1 + x2
# test: 0, 0 -> 0;  0, 3 -> 3;  3, 0 -> 3;  2, 5 -> 7;  5, 2 -> 7;  4, 4 -> 8

     Y <- X1
     Z <- X2
[B]  IF Z != 0 GOTO A
     GOTO E
[A]  Z <- Z - 1
     Y <- Y + 1
     GOTO B
