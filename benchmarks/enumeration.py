"""The exact search for stable states, beside a search over all subsets and a clique finder."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations
from statistics import mean

import igraph
import numpy as np

from benchmarks.harness import Comparison, Measurement, timed
from lvstates import Community, stable_states
from lvstates.arrays import Floats, Integers
from lvstates.ensembles.dense import binomial_matrix, gamma_matrix

Supports = set[tuple[int, ...]]

MATRICES = 5
# Subsets solved in one call, few enough for their blocks to stay in the processor's cache.
BATCH = 2048


def measure() -> Iterator[Comparison | Measurement]:
    yield _against_all_subsets("symmetric", target=10_000)
    yield _against_all_subsets("asymmetric", target=300)
    yield _against_cliques(size=60, p=0.5)
    yield _reach(100, "symmetric", sigma=1)
    yield _reach(36, "asymmetric", sigma=1)
    yield _reach(50, "symmetric", sigma=4)


def _against_all_subsets(symmetry: str, target: float, size: int = 20) -> Comparison:
    # The lists of subsets depend on no matrix, so the baseline gets them for nothing.
    subsets = [np.array(list(combinations(range(size), k))) for k in range(1, size + 1)]
    ours, theirs, agreeing = [], [], 0
    for seed in range(MATRICES):
        alpha = _gamma_matrix(size, symmetry, 1, seed)
        seconds, found = timed(partial(stable_states, Community(alpha)), repeats=51)
        baseline_seconds, expected = timed(partial(_search_all_subsets, alpha, subsets))
        ours.append(seconds)
        theirs.append(baseline_seconds)
        agreeing += _supports(found.abundances) == expected
    return Comparison(
        f"all stable states, {symmetry} Gamma, N = {size}, sigma = 1",
        "batched NumPy over all subsets",
        mean(ours),
        mean(theirs),
        f"the same states for {agreeing} of {MATRICES} matrices",
        agreeing == MATRICES,
        target,
    )


def _search_all_subsets(alpha: Floats, subsets: list[Integers]) -> Supports:
    """Solve every subset, and take eigenvalues only of the feasible, uninvadable few."""
    states: Supports = set()
    for same_size in subsets:
        for batch in np.array_split(same_size, 1 + len(same_size) // BATCH):
            blocks = alpha[batch[:, :, None], batch[:, None, :]]
            points = np.linalg.solve(blocks, np.ones((*batch.shape, 1)))[..., 0]
            feasible = (points > 0).all(axis=1)
            members, points = batch[feasible], points[feasible]
            pressure = np.einsum("sk,ski->si", points, alpha.T[members])
            np.put_along_axis(pressure, members, np.inf, axis=1)
            closed = (pressure > 1).all(axis=1)
            rates = np.linalg.eigvals(points[closed, :, None] * blocks[feasible][closed])
            states.update(map(tuple, members[closed][(rates.real > 0).all(axis=1)].tolist()))
    return states


def _against_cliques(size: int, p: float) -> Comparison:
    community = Community(binomial_matrix(size, p, 0.0, np.random.default_rng(0), strength=100))
    graph = igraph.Graph.Adjacency((community.matrix == 0).tolist(), mode="undirected")
    seconds, found = timed(partial(stable_states, community), repeats=11)
    baseline_seconds, cliques = timed(graph.maximal_cliques, repeats=11)
    return Comparison(
        f"all stable states, symmetric Binomial, N = {size}, p = {p}",
        "igraph's maximal cliques (no abundances, yes/no matrices only)",
        seconds,
        baseline_seconds,
        f"{len(found):,} states and {len(cliques):,} cliques",
        _supports(found.abundances) == {tuple(sorted(clique)) for clique in cliques},
    )


def _reach(size: int, symmetry: str, sigma: float) -> Measurement:
    community = Community(_gamma_matrix(size, symmetry, sigma, 0))
    seconds, found = timed(partial(stable_states, community))
    return Measurement(
        f"reach: {symmetry} Gamma, N = {size}, sigma = {sigma}",
        f"{seconds:.2f} s (states: {len(found):,})",
    )


def _gamma_matrix(size: int, symmetry: str, sigma: float, seed: int) -> Floats:
    eta = 0.0 if symmetry == "symmetric" else 1.0
    return gamma_matrix(size, sigma, eta, np.random.default_rng(seed))


def _supports(abundances: Floats) -> Supports:
    return {tuple(np.flatnonzero(row).tolist()) for row in abundances}
