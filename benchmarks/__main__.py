"""Run the benchmarks on one core: `python -m benchmarks [TOPIC ...]`."""

import os
import sys
from importlib import import_module

TOPICS = ("enumeration", "settling", "evolution")

if __name__ == "__main__":
    os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
    for topic in sys.argv[1:] or TOPICS:
        for row in import_module(f"benchmarks.{topic}").measure():
            print(row, getattr(row, "ratio", ""), flush=True)
