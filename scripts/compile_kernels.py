"""Compile the engines once, at set-up, so that the first run does not wait for them."""

import numpy as np
from scipy import sparse

import lvstates as lv

ring = np.eye(12) + 1.5 * np.roll(np.eye(12), 1, axis=0)
# These take the searches for cliques, for any community and for a symmetric one.
for matrix in (ring + ring.T - np.eye(12), ring, (ring + ring.T) / 2):
    lv.stable_states(lv.Community(matrix))
matrix = ring + ring.T - np.eye(12)
for storage in (np.array, sparse.csr_array):
    lv.settle(lv.Community(storage(matrix)), np.random.default_rng(0).random((2, 12)))
lv.evolve(h=0.95, speciations=10, seed=0)
lv.simulate(lv.Community(ring), 0.1, [0, 1])
lv.attractor(lv.Community.from_glv([[0, -1], [1, 0]], [1, -1]), [1, 2])
lv.settle(lv.Community([[1, 0.5], [0.25, 1]], growth=[1, 1e7]), [0.1, 0.1])  # A stiff run.
