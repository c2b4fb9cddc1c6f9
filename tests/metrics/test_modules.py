import numpy as np
import pytest

from lvstates.metrics.modules import kinship, louvain_modules, shuffled_modules

PLANTED = np.array([1, 0, 0, 1, 0, 1, 1, 0] * 2)
PLANTED[[0, 1]] = 0, 1
SAME = PLANTED[:, None] == PLANTED
BLOCKS = np.where(SAME, 0.9, 0.3)


def test_planted_blocks_are_found_with_newmans_modularity():
    modules = louvain_modules(BLOCKS, np.random.default_rng(0))
    assert modules.labels.tolist() == PLANTED.tolist()
    # Each species has 7 partners at 0.9 and 8 at 0.3, and each module has half of the weight.
    assert modules.modularity == pytest.approx(6.3 / (6.3 + 2.4) - 1 / 2)


def test_shuffling_destroys_planted_modularity():
    null = shuffled_modules(BLOCKS, 10, np.random.default_rng(0))
    assert len({modules.modularity for modules in null}) > 1
    assert max(modules.modularity for modules in null) < 0.1


def test_lone_species_is_one_module():
    labels, modularity = louvain_modules(np.zeros((1, 1)), np.random.default_rng(0))
    assert (labels.tolist(), modularity, kinship(labels, np.zeros((1, 1)))) == ([0], 0, 0)


def test_kinship_is_positive_only_if_modules_hold_relatives():
    distances = np.array([[0, 2, 8, 8], [2, 0, 8, 8], [8, 8, 0, 2], [8, 8, 2, 0]])
    assert kinship(np.array([0, 0, 1, 1]), distances) == pytest.approx(1 - 2 / 6)
    assert kinship(np.array([0, 1, 0, 1]), distances) == pytest.approx(1 - 8 / 6)
