"""FlatZinc, the language that MiniZinc compiles to.

Start at `reader`. `syntax` cuts the text into items and values, `declarations` names the variables,
and `calls` turns each call into a constraint by the tables in `builtins` and `library`. `bounds`
works out missing domains, and `output` writes solutions as MiniZinc reads them.
"""
