import numpy as np
import pytest

from lvstates.ensembles.sparse import links_of, regular_graph
from lvstates.metrics.percolation import percolation_threshold, site_percolation

GRID = np.linspace(0.3, 0.5, 9)
SIZES = (100, 400, 1600)


def threshold_of(rng, *, graphs=20, noise=0.0, critical=0.41, sizes=SIZES):
    """Shares whose exponent passes -1/3 at `critical`, with a random factor for each graph."""
    largest = {
        size: size ** (-1 / 3 - 2 * (GRID - critical)) * rng.lognormal(0, noise, (graphs, 1))
        for size in sizes
    }
    return percolation_threshold(dict.fromkeys(sizes, np.tile(GRID, (graphs, 1))), largest, rng)


def test_giant_component_has_the_size_that_branching_theory_gives():
    rng = np.random.default_rng(1)
    links = links_of(regular_graph(50_000, 3, rng))
    shares = site_percolation(50_000, links, np.array([0, 0.3, 0.7, 1]), rng)
    assert shares == pytest.approx([0, 0, 0.7 * (1 - (0.3 / 0.7) ** 3), 1], abs=0.01)


def test_exact_scaling_gives_the_exact_threshold():
    found = threshold_of(np.random.default_rng(2))
    assert (found.value, found.error) == pytest.approx((0.41, 0))


def test_error_is_the_scatter_that_propagation_predicts():
    # The exponent's error is noise / sqrt(graphs * sum of squared deviations of ln S).
    expected = 0.2 / np.sqrt(200 * 2 * np.log(4) ** 2) / 2
    found = threshold_of(np.random.default_rng(3), graphs=200, noise=0.2)
    assert found.error == pytest.approx(expected, rel=0.2)
    assert found.value == pytest.approx(0.41, abs=3 * expected)


@pytest.mark.parametrize("data", [{"critical": 0.6}, {"sizes": [400]}])
def test_no_threshold_without_a_crossing_or_a_second_size(data):
    assert np.isnan(threshold_of(np.random.default_rng(4), **data).value)


def test_one_graph_gives_no_error():
    assert np.isnan(threshold_of(np.random.default_rng(5), graphs=1).error)
