"""What the window keeps on disk.

Start at `storage`, which opens, saves and exports. `watch` notices other programs' changes to the
open file, and `replacing` says what a file of another format would lose.
`recovery` keeps unsaved work, with a `crash_trace` beside it.
`settings` and `studies` remember choices between starts.
"""
