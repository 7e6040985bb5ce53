"""Python's operators on variables, so that a program can write `require(x + 1 < y)`.

Start at `builder`. `operands` has the operators, `cells` the arrays, and `truth_tests` notices
`and`, `or` and the like, which Python does not let a class redefine.
"""
