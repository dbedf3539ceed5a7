# x!
# test: 0 -> 1;  1 -> 1;  3 -> 6;  6 -> 720

     Y <- Y + 1
[A]  IF Z = X GOTO E
     Z <- Z + 1
     Y <- Y * Z
     GOTO A
