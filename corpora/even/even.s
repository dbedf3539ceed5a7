# 1 if x is even, else 0
# test: 0 -> 1;  1 -> 0;  2 -> 1;  7 -> 0;  10 -> 1

[A]  IF X = 0 GOTO B
     X <- X - 1
     IF X = 0 GOTO E
     X <- X - 1
     GOTO A
[B]  Y <- Y + 1
