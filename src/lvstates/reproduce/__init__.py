"""What the workflow needs beside the engines: its config, papers, sweeps, claims and page."""

import gc

# Every job starts here. With Python's default of 700 new objects between collections, a fifth of
# the time that it spends importing pandas, SciPy and numba would go to looking for garbage.
gc.set_threshold(100_000)
