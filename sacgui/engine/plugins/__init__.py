"""One's own algorithms.

`steps` is what such a function is written in, `registration` makes it an entry of the registry, and
`loading` runs the files and packages that hold them. Only a user's request reaches `loading`.
`interruption` stops a function that never calls a step.
"""
