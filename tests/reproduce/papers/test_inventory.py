import pytest

from lvstates.reproduce.jobs import Stage
from tests.running import plan_of

FIGURES = {"fried2017": 9, "marcus2022": 11, "shtilerman2015": 7, "extensions": 3}


@pytest.mark.parametrize("scale", ["quick", "paper"])
def test_the_default_target_has_every_figure_of_the_three_papers_and_the_extensions(scale):
    expected = {f"{paper}/fig{k + 1}" for paper, count in FIGURES.items() for k in range(count)}
    assert expected <= set(plan_of(scale=scale).names(Stage.FIGURES))
