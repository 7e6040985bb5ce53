"""What every run has around it, whatever its algorithm.

Start at `context.Run`, which an algorithm is handed. It holds a `trace` (the log and counters) and
a `control` (Stop, Pause and Step). `memory` and `cores` say what the machine has free.
"""
