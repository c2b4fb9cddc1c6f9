"""Write the tables and the page of a user's community."""

from lvstates.reproduce.runner import main, make_folder

main(make_folder)
