# the inverse of the permutation 0 1 2 3 4 5 … to 1 2 0 4 5 3 …
# test: 0 -> 2;  1 -> 0;  2 -> 1;  3 -> 5;  7 -> 6

[A]  IF Y / 3 * 3 + (Y + 1) % 3 = X GOTO E
     Y <- Y + 1
     GOTO A
