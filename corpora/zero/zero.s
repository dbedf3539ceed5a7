# 0
# The empty program.
# test: 0 -> 0;  1 -> 0;  7 -> 0
