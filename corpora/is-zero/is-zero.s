# 1 if x = 0, else 0
# test: 0 -> 1;  1 -> 0;  6 -> 0

IF X != 0 GOTO E
Y <- Y + 1
