"""Runs an algorithm or a solver by name, and says how exact its result is.

Start at `runner`.
"""
