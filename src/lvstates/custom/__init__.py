"""Users' own communities and sweeps, through the workflow."""
