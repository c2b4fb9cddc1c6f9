"""Marcus, Turner and Bunin (2022): transitions in sparsely interacting communities."""

# The paper's figures and claims are about this C. Other degrees are a user's own sweep.
DEGREE = 3
