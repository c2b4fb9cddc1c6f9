"""Eq. 2.1 and 2.2 of Shtilerman et al. as they are printed, with SciPy and no shortcuts."""

import numpy as np
from scipy.integrate import solve_ivp


def follow(competition, abundances, duration, growth=1.0, capacity=1.0):
    def log_rates(_, logs):
        n = np.exp(logs)
        return growth * (1 - n / capacity) - competition @ n / capacity

    path = solve_ivp(log_rates, (0, duration), np.log(abundances), "LSODA", rtol=1e-11, atol=1e-11)
    return np.exp(path.y[:, -1])


def slow_history(
    h, speciations, rng, *, growth, capacity, threshold, interval, mutation, weakened="mother"
):
    """Yields the newest mother, the living species, their matrix and their abundances."""
    n, c = {0: capacity}, {(0, 0): 0.0}
    for daughter in range(1, speciations + 1):
        living = list(n)
        mother = int(rng.choice(living, p=np.array(list(n.values())) / sum(n.values())))
        noise = rng.gamma(1.0, size=(2, len(living)))
        others = [j for j in living if j != mother]
        eased = others[rng.integers(len(others))] if weakened == "random" and others else mother
        for j, suffered, exerted in zip(living, *noise, strict=True):
            kept = (h if j == eased else 1) * (1 - mutation)
            c[daughter, j] = (1 if j == mother else c[mother, j]) * kept + mutation * suffered
            c[j, daughter] = (1 if j == mother else c[j, mother]) * kept + mutation * exerted
        c[daughter, daughter] = 0.0
        n[mother], n[daughter] = 0.95 * n[mother], 0.05 * n[mother]

        matrix = np.array([[c[i, j] for j in n] for i in n])
        ends = follow(matrix, list(n.values()), interval, growth, capacity)
        n = {i: end for i, end in zip(n, ends, strict=True) if end >= threshold}
        yield mother, list(n), np.array([[c[i, j] for j in n] for i in n]), list(n.values())
