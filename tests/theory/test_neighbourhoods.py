import numpy as np
import pytest

from lvstates.theory.chains import chain_abundances, chain_critical_alpha
from lvstates.theory.neighbourhoods import neighbourhoods, sign_changes


@pytest.mark.parametrize(("longest", "count"), [(2, 10), (4, 35), (6, 120), (8, 364)])
def test_neighbourhoods_are_multisets_of_places_in_chains(longest, count):
    assert len(set(neighbourhoods(longest, 3))) == count


@pytest.mark.parametrize("longest", [2, 6, 8])
def test_sign_changes_are_those_seen_on_a_fine_grid(longest):
    grid = np.linspace(chain_critical_alpha(longest + 2), chain_critical_alpha(longest), 300)[1:-1]
    lengths = range(1, longest + 1)
    chains = {n: np.array([chain_abundances(n, alpha) for alpha in grid]) for n in lengths}
    for neighbourhood in neighbourhoods(longest, 3):
        growth = 1 - grid * sum(chains[n][:, place - 1] for n, place in neighbourhood if n)
        seen = grid[np.flatnonzero(np.diff(growth > 0))]
        assert sign_changes(neighbourhood, longest) == pytest.approx(seen, abs=grid[1] - grid[0])
