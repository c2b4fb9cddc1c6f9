"""Which equation a matrix belongs to and what its diagonal is, as --form and --diagonal direct."""

import numpy as np

from lvstates.arrays import Floats
from lvstates.errors import InputError
from lvstates.forms import EQUATIONS, Form
from lvstates.io.messages import listed
from lvstates.io.readers.options import Options

_SELF_LIMITATION: dict[Form, float] = {"competition": 1.0, "glv": -1.0}
_CHOICE = (
    f"Pass --form competition for {EQUATIONS['competition']}, or --form glv for {EQUATIONS['glv']}."
)


def choose_form(values: Floats, species: list[str], options: Options) -> Form:
    """Decide the form, and fill an empty diagonal of `values` in place."""
    diagonal = np.diagonal(values).copy()
    if options.diagonal is not None:
        diagonal[diagonal == 0] = options.diagonal
    form, reason = (options.form, "as asked") if options.form else _infer(values, diagonal, species)
    options.note(f"{form} form ({reason}): {EQUATIONS[form]}")

    unit = _SELF_LIMITATION[form]
    if options.diagonal is None and not diagonal.any():
        diagonal[:] = unit
        options.note(
            f"the diagonal is empty or zero, and was set to {unit:g} (unit self-limitation); "
            "--diagonal 0 keeps it at zero."
        )
    elif unlimited := [species[at] for at in np.flatnonzero(diagonal * unit <= 0)]:
        options.note(f"the diagonal gives no self-limitation to {listed(unlimited)}.")
    np.fill_diagonal(values, diagonal)
    return form


def _infer(values: Floats, diagonal: Floats, species: list[str]) -> tuple[Form, str]:
    evidence, where = (
        (diagonal, "the diagonal") if diagonal.any() else (values, "every interaction")
    )
    positive, negative = (evidence > 0).any(), (evidence < 0).any()
    if positive != negative:
        return (
            ("competition", f"{where} is positive") if positive else ("glv", f"{where} is negative")
        )
    if diagonal.any():
        above, below = (
            [species[at] for at in np.flatnonzero(sign * diagonal > 0)] for sign in (1, -1)
        )
        cause = (
            f"the diagonal is positive for {listed(above, 3)} and negative for {listed(below, 3)}"
        )
    else:
        cause = (
            f"the diagonal is empty or zero and the rest {'has both signs' if positive else 'too'}"
        )
    raise InputError(f"the form is not clear, since {cause}. {_CHOICE}")
