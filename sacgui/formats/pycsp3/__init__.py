"""PyCSP3 models, which are Python programs.

`sources` reads one without running it. `compiler` runs it, through `resources/compile_pycsp3.py`.
"""
