"""Slow and obvious versions in exact fractions, and some known communities."""

from fractions import Fraction
from itertools import combinations, permutations

import networkx as nx
import numpy as np

import lvstates as lv

VANO = np.array([[1, 1.09, 1.52, 0], [0, 1, 0.44, 1.36], [2.33, 0, 1, 0.47], [1.21, 0.51, 0.35, 1]])


def vano(factor=1.0):
    return lv.Community(np.where(np.eye(4), 1, factor * VANO), growth=[1, 0.72, 1.53, 1.27])


def may_leonard(weak, strong):
    return lv.Community([np.roll([1, weak, strong], k) for k in range(3)])


def rescaled(community, seed, decades=9):
    """The same community with time and each abundance in other units."""
    rng = np.random.default_rng(seed)
    units, pace = 10 ** rng.uniform(-decades, decades, len(community)), 10 ** rng.uniform(-6, 6)
    return lv.Community.from_glv(pace * community.interactions * units, pace * community.growth)


def exact_solution(rows):
    """Solve the augmented `rows` of fractions by elimination; None if they are singular."""
    for k in range(len(rows)):
        pivot = next((i for i in range(k, len(rows)) if rows[i][k]), None)
        if pivot is None:
            return None
        rows[k], rows[pivot] = rows[pivot], rows[k]
        lead = [entry / rows[k][k] for entry in rows[k]]
        rows = [[a - row[k] * b for a, b in zip(row, lead, strict=True)] for row in rows]
        rows[k] = lead
    return [row[-1] for row in rows]


def exact_points(community):
    """From each set of species with an isolated feasible point to its abundances and all rates."""
    matrix = [list(map(Fraction, row)) for row in community.interactions.tolist()]
    growth, size, points = list(map(Fraction, community.growth.tolist())), len(community), {}
    for members in (each for k in range(size + 1) for each in combinations(range(size), k)):
        solved = exact_solution([[*(matrix[i][j] for j in members), -growth[i]] for i in members])
        if solved is not None and all(x > 0 for x in solved):
            x = dict.fromkeys(range(size), 0) | dict(zip(members, solved, strict=True))
            rates = [growth[i] + sum(matrix[i][j] * x[j] for j in x) for i in range(size)]
            points[frozenset(members)] = np.array([list(x.values()), rates], float)
    return points


def exact_graph(community):
    rates = {s: point[1] for s, point in exact_points(community).items() if len(s) < len(community)}
    graph = nx.DiGraph()
    graph.add_nodes_from(rates)
    for s, t in permutations(rates, 2):
        if all(rates[s][i] > 0 for i in t - s) and all(rates[t][i] < 0 for i in s - t):
            graph.add_edge(s, t)
    return nx.relabel_nodes(graph, lambda s: frozenset(community.names[i] for i in s))
