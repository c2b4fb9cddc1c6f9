"""The error that a user can put right."""


class InputError(ValueError):
    """Bad input. The message names the place, the cause and the way out."""
