"""Fixed point and stability of blocks that the compiled dense path leaves open."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from lvstates.arrays import Floats
from lvstates.community import dense
from lvstates.equilibria.small_blocks import quick_stability
from lvstates.equilibria.spectrum import spectral_stability
from lvstates.equilibria.verdicts import STABLE, TOLERANCE, UNDECIDED


def solve_large(block: Any, growth: Floats) -> tuple[Floats, Floats] | None:
    """The solution of B x = r and its estimated errors, or None if B is singular."""
    block = sparse.csc_array(block)
    try:
        solve = linalg.splu(block, permc_spec="MMD_AT_PLUS_A").solve
    except RuntimeError:
        return None
    abundance = solve(growth)
    abundance += solve(growth - block @ abundance)
    gross = np.abs(growth) + abs(block) @ np.abs(abundance)
    doubt = np.abs(growth - block @ abundance) + TOLERANCE * gross
    probes = np.random.default_rng(0).normal(size=(len(growth), 4))
    error = 4 * np.abs(solve(probes * doubt[:, None])).max(axis=1)
    echo = 4 * np.abs(solve(probes * (abs(block) @ error)[:, None])).max()
    return (abundance, error) if TOLERANCE * echo <= error.max() else None


def block_stability(block: Any, abundance: Floats, error: Floats) -> int:
    """STABLE, MARGINAL or UNSTABLE for the feasible fixed point of a regular block."""
    count, labels = csgraph.connected_components(sparse.csr_array(block), connection="strong")
    worst = STABLE
    for label in range(count):
        members = np.flatnonzero(labels == label)
        part, size = np.ascontiguousarray(dense(block[members][:, members])), len(members)
        verdict = quick_stability(part, part.copy(), np.empty(size), np.empty(size, np.int64), size)
        if verdict == UNDECIDED:
            precision = TOLERANCE + error[members] / abundance[members]
            verdict = spectral_stability(-abundance[members, None] * part, precision)
        worst = max(worst, verdict)
    return worst
