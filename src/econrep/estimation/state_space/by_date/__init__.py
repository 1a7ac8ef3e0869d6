"""Quantities that have a value at each date, and recursions over dates without a Python loop.

The rest of the engine writes the textbook's equations in `Matrices` and `Series`. Only this folder
knows how the two are stored. With T = 30:

    Matrices, such as P(t), settle. The dates in between share one stored matrix.

        date      0  1  2 | 3  4  5 ... 26  27 | 28  29
        stored    0  1  2 |         3          |  4   5
                   early         settled          late

    A Series, such as e(t), is folded into blocks of ten dates, a block to a column.

         0  10  20      One matrix product moves all columns down their ten dates at once.
         1  11  21      A much shorter recursion then links each column to the next.
        ..  ..  ..      Dates past the sample's end hold zeros.
         9  19  29

So M(t) v(t) is one product with the settled matrix, corrected at the early and late dates.
"""
