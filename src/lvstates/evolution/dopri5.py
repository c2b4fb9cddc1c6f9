"""The Dormand-Prince 5(4) method for competitors that share one growth rate.

In units where that rate is 1, dx_i/dt = x_i (1 - (Bx)_i). The total N = sum(x) relaxes at rate 1,
ten to thousands of times faster than the shares p = x / N move, which makes the equation stiff.
In the time s = t - ln(N / N(0)) the two decouple, with no approximation:

    d ln p_i / ds = 1 - w (Bp)_i,    dN/ds = w - N,    where w = 1 / (p . Bp).

The shares no longer depend on the total, so an explicit Runge-Kutta method takes long steps on
them. The total obeys a linear equation, which is integrated in closed form over each step. Below,
w is called the capacity: it is the total that the present shares could sustain.
"""

import math

import numpy as np

from lvstates.arrays import Floats
from lvstates.jit import LANES, kernel

TOLERANCE = 1e-6  # Each log abundance may err by this much in a step.

# This is the Butcher tableau. The last stage of a step is reused as the first of the next.
_STAGES = np.array(
    [
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])

_FIRST_STEP = 5.0
_MEMORY = 30.0  # The total forgets its past as exp(-s), so only this last stretch needs it exactly.
_LAST_GAP = 1e-4  # A step that ends this near the end is completed by one Euler step.
# Matrix entries times steps are limited to this in one compiled call, so that Ctrl-C is prompt.
_WORK_PER_CALL = 3e7

_vectorised = kernel(fastmath={"contract", "reassoc"}, forceinline=True)


def advance(matrix: Floats, abundances: Floats, growth: float, duration: float) -> Floats:
    """The abundances after `duration` under dx_i/dt = x_i (growth - sum_j matrix_ij x_j).

    The matrix is non-negative with a positive diagonal, and the abundances are positive.
    """
    logs = np.log(abundances / growth)
    remaining = growth * duration
    while remaining > 0:
        remaining = _integrate(matrix, logs, remaining)
    if math.isnan(remaining):
        raise FloatingPointError("the integration broke down: its step shrank to nothing.")
    return growth * np.exp(logs)


@kernel()
def _integrate(matrix: Floats, logs: Floats, remaining: float) -> float:
    """Move the log abundances on, in place. Returns the time left when the work budget ran out."""
    size = len(logs)
    # Absent species fill the last vector register, so that no loop ends in scalar steps.
    width = -(-size // LANES) * LANES
    columns, padded = np.zeros((width, width)), np.full(width, -np.inf)
    for i in range(size):
        padded[i] = logs[i]
        for j in range(size):
            columns[j, i] = matrix[i, j]
    remaining = _take_steps(columns, padded, remaining)
    for i in range(size):
        logs[i] = padded[i]
    return remaining


@kernel()
def _take_steps(columns: Floats, logs: Floats, remaining: float) -> float:
    """The adaptive loop of `_integrate`, for a matrix stored by columns."""
    size = len(logs)
    slopes, trial = np.empty((7, size)), np.empty(size)
    shares, competition = np.empty(size), np.empty(size)
    total = _normalise(logs)
    capacity = _slope(columns, logs, shares, competition, slopes[0])
    step, ds_dt, last_error = _FIRST_STEP, total / capacity, 1.0

    for _ in range(1 + int(_WORK_PER_CALL / (size * size + 1000))):
        if abs(remaining) * max(1.0, total / capacity) < _LAST_GAP:
            for i in range(size):
                logs[i] += remaining * total / capacity * slopes[0, i]
            total *= 1 + remaining * (1 - total / capacity)
            remaining = 0.0
            break
        step = min(step, remaining * ds_dt)
        for stage in range(1, 7):
            _combine(logs, slopes, stage, step, trial)
            new_capacity = _slope(columns, trial, shares, competition, slopes[stage])
        error = _step_error(logs, slopes, step)

        new_total = new_capacity
        if remaining - step < _MEMORY or abs(math.log(new_total / total)) > 0.1 * step:
            rise = step * _capacity_slope(columns, logs, slopes[0], capacity)
            new_rise = step * _capacity_slope(columns, trial, slopes[6], new_capacity)
            new_total, total_error = _advance_total(
                total, step, capacity, rise, new_capacity, new_rise
            )
            error = max(error, total_error / (TOLERANCE * new_total)) if new_total > 0 else math.inf
        if not error <= 1:
            step *= max(0.2, 0.9 * error**-0.2) if error > 1 else 0.2
            if step < 1e-14:
                return math.nan
            continue

        elapsed = step + math.log(new_total / total)
        ds_dt = step / elapsed
        if (elapsed - remaining) * max(1.0, new_total / new_capacity) >= _LAST_GAP:
            continue  # The step overshot the end, and the corrected ds/dt shortens the next try.
        for i in range(size):
            logs[i], slopes[0, i] = trial[i], slopes[6, i]
        total, capacity, remaining = new_total, new_capacity, remaining - elapsed
        # A proportional-integral controller keeps the step steady at the edge of stability.
        error = max(error, 1e-4)
        step *= min(5.0, 0.9 * error**-0.17 * last_error**0.04)
        last_error = error

    _normalise(logs)
    for i in range(size):
        logs[i] += math.log(total)
    return remaining


@kernel()
def _normalise(logs: Floats) -> float:
    """Turn log abundances into log shares, in place, and return their total."""
    total = 0.0
    for i in range(len(logs)):
        total += _exp(logs[i])
    shift = math.log(total)
    for i in range(len(logs)):
        logs[i] -= shift
    return total


@kernel(fastmath={"contract"})
def _exp(value: float) -> float:
    """exp to about 12 digits, in arithmetic that the compiler can vectorise, unlike libm's.

    The argument is clipped where a share has long ceased to matter, which also avoids subnormals.
    """
    small = min(max(value, -100.0), 100.0) / 1024
    power = 1 / 120 + small * (1 / 720 + small * (1 / 5040))
    power = 1 + small * (1 + small * (1 / 2 + small * (1 / 6 + small * (1 / 24 + small * power))))
    for _ in range(10):
        power *= power
    return power


@_vectorised
def _multiply(columns: Floats, vector: Floats, product: Floats) -> None:
    """Matrix times vector, a block of columns at once. At these sizes it beats a call to BLAS."""
    for i in range(len(vector)):
        product[i] = 0.0
    for block in range(len(vector) // LANES):
        for i in range(len(vector)):
            part = 0.0
            for lane in range(LANES):
                part += columns[block * LANES + lane, i] * vector[block * LANES + lane]
            product[i] += part


@_vectorised
def _slope(
    columns: Floats, logs: Floats, shares: Floats, competition: Floats, slope: Floats
) -> float:
    """Fill `slope` with d ln p / ds and return w. `shares` and `competition` are scratch space."""
    for i in range(len(logs)):
        shares[i] = _exp(logs[i])
    _multiply(columns, shares, competition)
    total = load = 0.0
    for i in range(len(logs)):
        total += shares[i]
        load += shares[i] * competition[i]
    # Within a step the shares sum to 1 only nearly. Dividing by their sum keeps that harmless.
    scale = total / load
    for i in range(len(logs)):
        slope[i] = 1 - scale * competition[i]
    return total * scale


@_vectorised
def _combine(logs: Floats, slopes: Floats, stage: int, step: float, trial: Floats) -> None:
    """Fill `trial` with the point at which `stage` is evaluated."""
    for i in range(len(logs)):
        trial[i] = logs[i]
    for earlier in range(stage):
        weight = step * _STAGES[stage - 1, earlier]
        for i in range(len(logs)):
            trial[i] += weight * slopes[earlier, i]


@_vectorised
def _step_error(logs: Floats, slopes: Floats, step: float) -> float:
    """The step's error as a multiple of the tolerance. It is NaN if a stage was."""
    squares = 0.0
    for i in range(len(logs)):
        error = 0.0
        for stage in range(7):
            error += _ERROR[stage] * slopes[stage, i]
        squares += (error / max(1.0, -0.05 * logs[i])) ** 2
    return step * math.sqrt(squares / len(logs)) / TOLERANCE


@kernel()
def _capacity_slope(columns: Floats, logs: Floats, slope: Floats, capacity: float) -> float:
    """dw/ds = -w^2 (p' . Bp + p . Bp'), where Bp = (1 - slope) / w."""
    flow, competition = np.empty(len(logs)), np.empty(len(logs))
    for i in range(len(logs)):
        flow[i] = _exp(logs[i]) * slope[i]
    _multiply(columns, flow, competition)
    change = 0.0
    for i in range(len(logs)):
        change += flow[i] * (1 - slope[i]) + capacity * _exp(logs[i]) * competition[i]
    return -capacity * change


@kernel()
def _advance_total(
    total: float, step: float, start: float, start_rise: float, end: float, end_rise: float
) -> tuple[float, float]:
    """Solve dN/ds = w - N over a step, for the cubic w with the given ends and rises per step.

    Also returns what the cubic adds to the parabola that ignores `start_rise`, as an error bound.
    """
    square = 3 * (end - start) - 2 * start_rise - end_rise
    cube = start_rise + end_rise - 2 * (end - start)
    # The k-th moment is the integral of exp(s - step) (s / step)^k over the step.
    zeroth = -math.expm1(-step)
    first = 1 - zeroth / step
    second = 1 - 2 * first / step
    third = 1 - 3 * second / step
    change = (start - total) * zeroth + start_rise * first + square * second + cube * third
    return total + change, abs(cube * (third - 2 * second + first))
