"""Communities in time: trajectories and settling."""
