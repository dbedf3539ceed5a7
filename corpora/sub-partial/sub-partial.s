# x1 - x2 if x1 >= x2, else undefined
# test: 0, 0 -> 0;  3, 0 -> 3;  5, 2 -> 3;  2, 5 -> undefined;  4, 4 -> 0

     Y <- X1
     Z <- X2
[C]  IF Z != 0 GOTO A
     GOTO E
[A]  IF Y != 0 GOTO B
     GOTO A
[B]  Y <- Y - 1
     Z <- Z - 1
     GOTO C
