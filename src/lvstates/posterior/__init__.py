"""How sure a result is, over the draws of a fitted model: search each draw, then count."""
