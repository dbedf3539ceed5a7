# 1 if x = 0, else x
# Meant as a copy, but it tests X too late.
# test: 0 -> 1;  1 -> 1;  2 -> 2;  25 -> 25

[A]  X <- X - 1
     Y <- Y + 1
     IF X != 0 GOTO A
