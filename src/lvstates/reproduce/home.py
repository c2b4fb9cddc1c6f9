"""Where the Snakefile and its companions are."""

from pathlib import Path


def workflow_home() -> Path:
    """The copy that a wheel carries inside the package, or else the top of the checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "bundle" if (package / "bundle").is_dir() else package.parents[1]
