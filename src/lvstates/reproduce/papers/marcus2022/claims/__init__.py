"""What the paper states, decided from the tables."""
