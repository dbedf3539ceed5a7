# 1 if x is 2, 3 or 7, else 0
# test: 0 -> 0;  2 -> 1;  3 -> 1;  4 -> 0;  7 -> 1;  8 -> 0

     IF X = 2 GOTO A
     IF X = 3 GOTO A
     IF X != 7 GOTO E
[A]  Y <- Y + 1
