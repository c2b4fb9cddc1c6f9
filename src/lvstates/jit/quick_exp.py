"""An exponential of lanes that trades the last three digits of `lanes.exp` for half its latency."""

import math

from lvstates.jit import inlined
from lvstates.jit.lanes import _SHIFTER, Lanes, _shift_left, maximum, minimum, multiply_add


@inlined()
def quick_exp(power: Lanes) -> Lanes:
    """e^power to 12 digits. It levels off below -100 and above 100, far short of subnormals."""
    clipped = minimum(maximum(power, -100.0), 100.0)
    shifted = multiply_add(clipped, 1 / math.log(2), _SHIFTER + 1023)
    x = multiply_add((_SHIFTER + 1023) - shifted, math.log(2), clipped)
    # Estrin's scheme sums the parts of the Taylor series side by side.
    square = x * x
    low = multiply_add(square, multiply_add(x, 1 / 6, 1 / 2), x + 1.0)
    middle = multiply_add(
        square, multiply_add(x, 1 / 5040, 1 / 720), multiply_add(x, 1 / 120, 1 / 24)
    )
    high = multiply_add(square, 1 / 3628800, multiply_add(x, 1 / 362880, 1 / 40320))
    fourth = square * square
    return multiply_add(fourth, multiply_add(fourth, high, middle), low) * _shift_left(shifted)
