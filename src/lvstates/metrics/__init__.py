"""Measures of results. Nothing here simulates."""
