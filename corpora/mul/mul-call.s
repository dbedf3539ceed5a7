# x1 * x2
# The addition is a function, so Y may be both its argument and its target.
# test: 0, 0 -> 0;  0, 3 -> 0;  3, 0 -> 0;  1, 1 -> 1;  3, 4 -> 12;  7, 6 -> 42

     DEF plus(a, b)
       Y <- a
       LOOP b
         Y <- Y + 1
       END
     END

[A]  IF X2 = 0 GOTO E
     X2 <- X2 - 1
     Y <- plus(X1, Y)
     GOTO A
