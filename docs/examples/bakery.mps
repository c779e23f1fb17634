NAME          BAKERY
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  OVEN
 L  FLOUR
COLUMNS
    BREAD     PROFIT              3.   OVEN                1.
    BREAD     FLOUR               2.
    CAKE      PROFIT              5.   OVEN                2.
    CAKE      FLOUR               1.
RHS
    STOCK     OVEN               14.   FLOUR              16.
BOUNDS
 UP DEMAND    CAKE                5.
ENDATA
