"""The most arithmetic that one core can do, against which the inner loops are measured."""

import time
from functools import cache

import numba

from lvstates.jit.interleaved import WIDTH, lane_sum, spread
from lvstates.jit.lanes import multiply_add

CHAINS, ROUNDS = 8, 20_000_000


@cache
def peak() -> float:
    """Floating-point operations a second, at best, in multiply-adds that never touch memory."""
    seconds = []
    for _ in range(6):
        start = time.process_time()
        _multiply_adds(0.5, ROUNDS)
        seconds.append(time.process_time() - start)
    return 2 * WIDTH * CHAINS * ROUNDS / min(seconds)


@numba.njit
def _multiply_adds(factor: float, rounds: int) -> float:
    """Eight independent chains keep two multipliers with a latency of four cycles busy."""
    a, b, c, d = spread(1.0), spread(2.0), spread(3.0), spread(4.0)
    e, f, g, h = spread(5.0), spread(6.0), spread(7.0), spread(8.0)
    for _ in range(rounds):
        a, b = multiply_add(a, factor, factor), multiply_add(b, factor, factor)
        c, d = multiply_add(c, factor, factor), multiply_add(d, factor, factor)
        e, f = multiply_add(e, factor, factor), multiply_add(f, factor, factor)
        g, h = multiply_add(g, factor, factor), multiply_add(h, factor, factor)
    return lane_sum(a + b + c + d + e + f + g + h)
