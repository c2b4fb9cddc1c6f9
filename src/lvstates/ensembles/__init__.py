"""Random communities."""
