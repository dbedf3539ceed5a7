# 0
# Takes two steps for each unit of a positive input.
# test: 0 -> 0;  1 -> 0;  7 -> 0
# test: 5 -> 0 in 10 steps

[A]  X <- X - 1
     IF X != 0 GOTO A
