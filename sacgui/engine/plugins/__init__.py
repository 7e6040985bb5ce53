"""One's own algorithms.

`steps` is what such a function is written in, on `values`. `registration` makes it an entry of the
registry, and `loading` runs the files and packages that hold them, at a user's request only.
`interruption` stops a function that never calls a step.
"""
