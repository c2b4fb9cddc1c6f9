import numpy as np
import pytest
from scipy import sparse

from lvstates import Community, InputError
from lvstates.community import dense


@pytest.mark.parametrize("storage", [np.array, sparse.coo_array, sparse.csr_matrix])
def test_competition_form_becomes_the_same_glv_equation(storage):
    community = Community(storage([[1, 0.5], [2, 1]]), growth=[2, 3], capacity=[4, 6])
    assert dense(community.interactions).tolist() == [[-0.5, -0.25], [-1, -0.5]]
    assert sparse.issparse(community.interactions) == (storage is not np.array)


def test_a_community_keeps_its_own_copy():
    alpha = np.eye(2)
    community = Community(alpha)
    alpha[0, 1] = 9
    assert community.matrix[0, 1] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"alpha": np.ones((2, 3))}, "square"),
        ({"alpha": [[1, "x"], [0, 1]]}, "real numbers"),
        ({"alpha": [[1, np.nan], [0, 1]], "names": "ab"}, 'row "a", column "b"'),
        ({"names": ["a", "a"]}, 'named "a"'),
        ({"names": ["a"]}, "1 names for 2 species"),
        ({"growth": [1, 2, 3]}, "growth rate must be one number"),
        ({"capacity": [1, 0]}, 'capacity of species "1"'),
    ],
)
def test_bad_input_is_refused_with_its_place(arguments, message):
    with pytest.raises(InputError, match=message):
        Community(**{"alpha": np.eye(2)} | arguments)
