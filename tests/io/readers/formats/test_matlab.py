"""MATLAB files."""

import numpy as np
import scipy.io

from lvstates import read_community
from tests.io.readers.files import mat, saved


def test_a_matlab_struct_gives_matrix_growth_and_names(read, refusal, trees):
    wet = {"A": np.array(trees.alpha), "r": trees.growth, "taxa": np.array(trees.names, object)}
    data = mat(wet=wet, dry={"A": np.eye(3), "r": [5, 6, 7], "K": [2, 2, 2]})
    assert '"wet.A", "dry.A". Name one with --variable' in refusal(data)
    community = read(data, variable="wet.A")
    trees.check(community)
    assert (tuple(community.growth), tuple(community.capacity)) == (trees.growth, (1, 1, 1))


def test_version_4_has_no_signature_and_is_known_by_its_suffix(write, trees):
    data = saved(lambda file: scipy.io.savemat(file, {"A": np.array(trees.alpha)}, format="4"))
    trees.check(read_community(write(data, "fit.mat")), "012")
