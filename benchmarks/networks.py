"""Seeded communities with the structure of real ones: food webs, sparse fits and mutualists."""

import numpy as np

from lvstates import Community


def food_web(size: int, rng: np.random.Generator) -> Community:
    """A cascade web. The first fifth are producers, and each other species eats three earlier ones.

    Consumers barely limit themselves, and turn 10% to 40% of what they eat into offspring.
    """
    producers = max(size // 5, 1)
    is_producer = np.arange(size) < producers
    interactions = np.diag(np.where(is_producer, -1.0, -0.01))
    for consumer in range(producers, size):
        prey = rng.choice(consumer, min(3, consumer), replace=False)
        attack = rng.uniform(0.05, 1, len(prey))
        interactions[prey, consumer] = -attack
        interactions[consumer, prey] = attack * rng.uniform(0.1, 0.4, len(prey))
    growth = np.where(is_producer, 1.0, -rng.uniform(0.01, 0.1, size))
    return Community.from_glv(interactions, growth)


def sparse_fit(size: int, rng: np.random.Generator, links: float = 2.0) -> Community:
    """Like a regularised fit to a microbiome: a few one-way `links` a taxon, two in three harmful.

    Capacities run from 1e7 to 1e11 cells, and a link is about as strong as self-limitation.
    """
    is_linked = rng.random((size, size)) < links / size
    alpha = is_linked * rng.normal(0.4, 0.9, (size, size))
    np.fill_diagonal(alpha, 1.0)
    growth, capacity = rng.uniform(0.2, 2, size), 10 ** rng.uniform(7, 11, size)
    return Community.from_glv(-growth[:, None] * alpha / capacity, growth)


def mutualistic_network(size: int, rng: np.random.Generator) -> Community:
    """Plants and pollinators, which compete within their guild and help partners in the other.

    Half of the pollinators cannot live alone.
    """
    is_plant = np.arange(size) < size // 2
    are_partners = np.triu(rng.random((size, size)) < 6 / max(size, 12))
    benefit = (are_partners | are_partners.T) * rng.uniform(0.1, 0.8, (size, size))
    competition = rng.uniform(0, 0.6, (size, size))
    interactions = np.where(is_plant[:, None] == is_plant, -competition, benefit)
    np.fill_diagonal(interactions, -1.0)
    growth = np.where(is_plant, rng.uniform(0.5, 1, size), rng.uniform(-0.5, 0.5, size))
    return Community.from_glv(interactions, growth)
