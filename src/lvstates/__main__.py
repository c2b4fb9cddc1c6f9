"""`python -m lvstates` is the `lvstates` command."""

from lvstates.cli.main import main

if __name__ == "__main__":
    main(prog_name="lvstates")
