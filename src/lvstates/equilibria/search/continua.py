"""Neutrally stable points on a continuum of fixed points, whose block of species is singular."""

from collections.abc import Iterator

import numpy as np

from lvstates.arrays import Booleans, Floats
from lvstates.community import Community, dense

# Singular values, residuals and rates below this share of their scale are taken for zero.
NEGLIGIBLE = 1e-9
# Neutral modes can be defective, and rounding then moves them by its square root.
SLOWEST_GROWTH = 1e-7
# In an asymmetric community stability varies along a continuum, so it is tried towards its corners.
CORNERS = 16


def marginal_point(community: Community, support: Booleans, units: Floats) -> Floats | None:
    """A fixed point with just the species of `support` at which nothing grows, if one is found.

    `units` gives each species' own scale of abundance.
    """
    effects = dense(community.interactions)[:, support] * units[support]
    scales = np.abs(community.growth) + np.abs(effects).sum(axis=1)
    scales[scales == 0] = 1.0
    matrix, supply = -effects / scales[:, None], community.growth / scales
    for amounts in _uninvadable_points(matrix, supply, support):
        deficits = matrix @ amounts - supply
        slack = NEGLIGIBLE * (np.abs(matrix) @ amounts + np.abs(supply))
        is_saturated = (np.where(support, np.abs(deficits), -deficits) <= slack).all()
        if (
            is_saturated
            and amounts.min() > 0
            and _nothing_grows(amounts[:, None] * effects[support])
        ):
            point = np.zeros(len(support))
            point[support] = amounts * units[support]
            return point
    return None


def _uninvadable_points(matrix: Floats, supply: Floats, support: Booleans) -> Iterator[Floats]:
    """Points with no deficit on `support` and none negative: the centre, then others."""
    from scipy.optimize import linprog

    left, strengths, right = np.linalg.svd(matrix[support])
    rank = min(np.count_nonzero(strengths > NEGLIGIBLE), len(strengths) - 1)
    origin = right[:rank].T @ (left[:, :rank].T @ supply[support] / strengths[:rank])
    directions = right[rank:].T
    if np.abs(matrix[support] @ origin - supply[support]).max() > NEGLIGIBLE:
        return

    # The unknowns are a step in each direction, and the least room left in any constraint. An
    # absent species whose deficit is the same everywhere constrains nothing, and may be a tie.
    outside = ~support & (np.abs(matrix @ directions).max(axis=1) > NEGLIGIBLE)
    slopes = np.vstack([directions, matrix[outside] @ directions])
    room = np.concatenate([origin, matrix[outside] @ origin - supply[outside]])
    reach = 1e3 * (1 + np.abs(origin).max())
    bounds = [(-reach, reach)] * directions.shape[1]
    aim = np.append(np.zeros(len(bounds)), -1.0)
    for pressed in (np.ones(len(room)), np.arange(len(room)) < len(origin)):
        best = linprog(aim, np.column_stack([-slopes, pressed]), room, bounds=[*bounds, (0, 1)])
        if best.success and best.x[-1] > NEGLIGIBLE:
            break
    else:
        return
    centre = origin + directions @ best.x[:-1]
    yield centre
    for heading in np.random.default_rng(0).normal(size=(CORNERS, len(bounds))):
        if (corner := linprog(heading, -slopes, room, bounds=bounds)).success:
            way = origin + directions @ corner.x - centre
            yield from (centre + share * way for share in (0.5, 0.9, 0.999))


def _nothing_grows(jacobian: Floats) -> bool:
    rates = np.linalg.eigvals(jacobian)
    return rates.real.max() <= SLOWEST_GROWTH * np.abs(jacobian).max()
