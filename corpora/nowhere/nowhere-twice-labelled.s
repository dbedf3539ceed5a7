# undefined everywhere
# A jump goes to the first [A], so the last line is never reached.
# test: 0 -> undefined;  1 -> undefined;  5 -> undefined

     IF X != 0 GOTO A
[A]  X <- X + 1
     IF X != 0 GOTO A
[A]  Y <- Y + 1
