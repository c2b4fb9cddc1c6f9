import shutil
from pathlib import Path

import pytest

from lvstates import InputError
from lvstates.io.store import read_provenance, read_table, write_table
from lvstates.plotting.style import house_style, save_figure, single_panel
from lvstates.reproduce.checks import check_run
from lvstates.reproduce.orders import Order
from lvstates.reproduce.reference import publish_reference
from tests.running import plan_of, tiny

CURVE = Path("results/quick/metrics/fried2017/fig4.parquet")
CLAIMS = Path("results/quick/claims.parquet")


@pytest.fixture
def order(tiny_results, tmp_path, monkeypatch):
    """The order that checks a run, in a folder where that run is also the reference."""
    shutil.copytree(tiny_results("fried2017"), tmp_path / "results/quick")
    monkeypatch.chdir(tmp_path)
    order = plan_of(tiny("fried2017")).reference_order()
    publish_reference(Order(**vars(order) | {"values": {"missing": []}}))
    return order


def rewrite(path, change, **parameters):
    parameters = read_provenance(path).parameters | parameters
    write_table(path, change(read_table(path)), parameters=parameters)


def test_a_run_matches_itself(order, capsys):
    check_run(order)
    assert "9 figures drawn, no verdict reversed, 10 points" in capsys.readouterr().out


def test_empty_axes_count_as_blank(order):
    with house_style():
        save_figure(single_panel("x", "y")[0], Path("results/quick/figures/fried2017/fig2.png"))
    with pytest.raises(InputError, match=r"fig2\.png is blank"):
        check_run(order)


def test_only_the_opposite_verdict_fails(order):
    rewrite(CLAIMS, lambda claims: claims.assign(verdict="inconclusive"))
    check_run(order)
    rewrite(CLAIMS, lambda claims: claims.assign(verdict="confirmed"))
    with pytest.raises(InputError, match="eq18 is confirmed, but contradicted in the reference"):
        check_run(order)


def test_a_lost_claim_fails(order):
    rewrite(CLAIMS, lambda claims: claims[claims["id"] != "eq25"])
    with pytest.raises(InputError, match="eq25 is absent"):
        check_run(order)


def test_a_curve_may_differ_within_its_errors_and_no_further(order):
    rewrite(CURVE, lambda curve: curve.assign(mean=curve["mean"] + 2 * curve["sem"]))
    check_run(order)
    rewrite(CURVE, lambda curve: curve.assign(mean=curve["mean"] + 9 * curve["sem"]))
    with pytest.raises(InputError, match=r"fig4\.parquet is 7\.8 standard errors from"):
        check_run(order)


def test_curves_of_other_parameters_are_not_compared(order, capsys):
    rewrite(CURVE, lambda curve: curve.assign(mean=99.0), strength=2.0)
    check_run(order)
    assert " 5 points" in capsys.readouterr().out


def test_a_partial_run_does_not_replace_the_reference(order):
    with pytest.raises(InputError, match="covers every paper"):
        publish_reference(Order(**vars(order) | {"values": {"missing": ["marcus2022"]}}))
