"""The eleven figures, each from its tables alone."""
