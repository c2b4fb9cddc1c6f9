"""The tables and the page on a user's community."""
