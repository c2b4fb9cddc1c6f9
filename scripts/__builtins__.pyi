"""For mypy: Snakemake defines this name in each script that it runs."""

from typing import Any

snakemake: Any
