"""Closed forms and exact results."""
