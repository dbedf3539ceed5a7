# undefined if x = 0, else 0
# test: 0 -> undefined;  1 -> 0;  5 -> 0

[B]  IF X != 0 GOTO A
     Z <- Z + 1
     IF Z != 0 GOTO B
[A]  X <- X
