"""Puts the steps of a reason into the model's own words.

Start at `sentences`. It asks `arguments` for a global constraint's own argument, and `facts` for a
way to say what a variable can be.
"""
