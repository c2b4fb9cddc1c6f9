"""Write index.html."""

from lvstates.workflow.gallery import make_gallery
from lvstates.workflow.runner import main

main(make_gallery)
