# 1 if x is even, else undefined
# test: 0 -> 1;  1 -> undefined;  2 -> 1;  7 -> undefined;  10 -> 1

[A]  IF X = 0 GOTO C
     X <- X - 1
[B]  IF X = 0 GOTO B
     X <- X - 1
     GOTO A
[C]  Y <- Y + 1
