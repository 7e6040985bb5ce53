"""What the engine offers: its algorithms, their options and their levels.

Start at `registry`.
"""
