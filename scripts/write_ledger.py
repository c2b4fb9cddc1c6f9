"""Join the claims of all papers."""

from lvstates.workflow.ledger import make_ledger
from lvstates.workflow.runner import main

main(make_ledger)
