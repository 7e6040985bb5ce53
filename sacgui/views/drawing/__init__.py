"""What the views of a network share. Start at `viewport`, the base of all four.

`value_style` colours a value, `legend` names those colours, and `footer` is the line under a view.
"""
