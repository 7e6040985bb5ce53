"""The compiled search of `auto` and `msac`. It is built and loaded only when one of them runs.

Start at `state.py`, then `loop.py`.
"""
