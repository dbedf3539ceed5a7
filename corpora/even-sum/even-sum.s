# x1 + x2 if that is even, else undefined
# test: 0, 0 -> 0;  1, 2 -> undefined;  3, 5 -> 8

     Y <- X1 + X2
[A]  IF Y % 2 = 1 GOTO A
