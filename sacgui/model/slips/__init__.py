"""Typed text that probably does not say what was meant, such as `x = 1 or 2`.

Start at `typed`, which refuses such text for the window, words the warning for the builder, and
works out what to offer instead. `expressions`, `rules` and `domains` find the slips. `conditions`
has the commonest: a number where a condition belongs. `repairs` mends text that does not parse.
"""
