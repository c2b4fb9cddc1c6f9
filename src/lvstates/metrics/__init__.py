"""Measures of states, graphs and genealogies."""
