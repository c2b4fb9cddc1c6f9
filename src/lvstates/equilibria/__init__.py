"""Fixed points: the certificate of a stable state, and the exact search for all of them."""
