# 1 if x > 0, else 0
# test: 0 -> 0;  1 -> 1;  6 -> 1

Y <- Y + 1
IF X != 0 GOTO E
Y <- Y - 1
