"""The steps that algorithms are written in, over the compiled kernel.

Start at `steps`.
"""
