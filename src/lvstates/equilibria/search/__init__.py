"""Branch-and-bound searches that propose sets of species for the certificate to judge."""
