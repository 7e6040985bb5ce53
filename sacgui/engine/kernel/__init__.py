"""The compiled code, and the arrays that it works on. docs/kernel.md is the guide.

Start at `state` for the arrays, then `routines/propagate.py` for the loop. Routines are Python in
the dialect of `dialect`, on `structs` and `layouts`. `library` loads them, after `compiling` has
built the `units` that `cache` lacks and `image` has linked them. Python calls an entry as
`kernel().name(...)`. `allocation` makes a thread's state, and `faults` explains a bad index of the
checked build.
"""
