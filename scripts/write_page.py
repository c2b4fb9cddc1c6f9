"""Write index.html."""

from lvstates.reproduce.gallery import make_gallery
from lvstates.reproduce.runner import main

main(make_gallery)
