"""What the window keeps on disk.

Start at `storage`, which opens, saves and exports. `watch` notices other programs' changes to the
open file. `recovery` keeps unsaved work, with a `crash_trace` beside it.
`settings` and `studies` remember choices between starts.
"""
