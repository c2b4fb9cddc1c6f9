"""Communities in time: trajectories, settling and evolution."""
