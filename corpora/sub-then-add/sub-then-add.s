# x1 - x2 + x3 if x1 >= x2, else undefined
# An undefined subtraction makes the whole undefined, though 2 - 5 + 6 is positive.
# test: 0, 0, 0 -> 0;  5, 2, 6 -> 9;  2, 5, 6 -> undefined

Z <- psub(X1, X2)
Y <- Z + X3
