# x
# test: 0 -> 0;  1 -> 1;  2 -> 2;  25 -> 25
# test: 2 -> 2 in 13 steps

[A]  IF X != 0 GOTO B
     Z <- Z + 1
     IF Z != 0 GOTO E
[B]  X <- X - 1
     Y <- Y + 1
     Z <- Z + 1
     IF Z != 0 GOTO A
