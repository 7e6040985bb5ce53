"""Turns a CPMpy model into a network.

Start at `reader`. `variables` declares the variables and their arrays, `translation` walks the
expressions, and `global_constraints` has our form of each of CPMpy's. Only `reader` imports CPMpy.
"""
