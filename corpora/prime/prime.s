# 1 if x is prime, else 0
# test: 0 -> 0;  1 -> 0;  2 -> 1;  9 -> 0;  13 -> 1

     IF X < 2 GOTO E
     Z <- 1
[A]  Z <- Z + 1
     IF X % Z != 0 GOTO A
     Y <- Z = X
