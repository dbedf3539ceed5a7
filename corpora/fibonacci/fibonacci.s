# the Fibonacci numbers 0, 1, 1, 2, 3, 5, …
# test: 0 -> 0;  1 -> 1;  2 -> 1;  7 -> 13;  12 -> 144

     Z <- Z + 1
[A]  IF X = 0 GOTO E
     X <- X - 1
     Z2 <- Y + Z
     Y <- Z
     Z <- Z2
     GOTO A
