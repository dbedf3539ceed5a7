# 4
# Every computation has five snapshots.
# test: 0 -> 4;  9 -> 4
# test: 3 -> 4 in 4 steps

Y <- Y + 1
Y <- Y + 1
Y <- Y + 1
Y <- Y + 1
