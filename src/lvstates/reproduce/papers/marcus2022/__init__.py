"""Marcus, Turner and Bunin (2022): transitions in sparsely interacting communities."""
