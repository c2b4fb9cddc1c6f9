"""Communities that grow by speciation (Shtilerman, Kessler and Shnerb 2015)."""
