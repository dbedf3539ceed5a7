# undefined everywhere
# test: 0 -> undefined;  1 -> undefined;  5 -> undefined

[A]  X <- X + 1
     IF X != 0 GOTO A
