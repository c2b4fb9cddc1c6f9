"""Jobs, claims and the simulations that papers and users' sweeps are assembled from."""
