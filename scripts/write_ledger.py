"""Join the claims of all papers."""

from lvstates.reproduce.ledger import make_ledger
from lvstates.reproduce.runner import main

main(make_ledger)
