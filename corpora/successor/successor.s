# x + 1
# No program without a jump computes it.
# test: 0 -> 1;  1 -> 2;  41 -> 42

     Y <- Y + 1
[A]  IF X = 0 GOTO E
     X <- X - 1
     Y <- Y + 1
     GOTO A
