import numpy as np
import pandas as pd
import pytest

from lvstates.io.store import read_table
from lvstates.reproduce.papers.fried2017.claims import decide

SIGMAS = np.array([1, 2, 3, 4, 4.5, 5, 6, 8, 12])
MEANS = {0.0: 6.90, 0.5: 3.29, 1.0: 1.57}


def gamma_curve(mean, binomial):
    columns = {"sem": 0.05, "samples": 500, "share_without_state": 0.0, "binomial": binomial}
    return pd.DataFrame({"size": 20, "sigma": SIGMAS, "mean": mean} | columns)


@pytest.fixture
def agreeing(tiny_results):
    """Made-up tables in which everything that the paper says is true."""
    cliques = pd.concat(
        pd.DataFrame({"eta": eta, "strength": strength, "states": mean + np.linspace(-1, 1, 900)})
        for eta, mean in MEANS.items()
        for strength in (1.5, 100)
    ).assign(size=8, p=0.6, matched=True)
    limits = read_table(tiny_results("fried2017") / "metrics/fried2017/limits.parquet")
    limits.loc[limits["check"].isin(["Eq. 15", "Eq. 18"]), "formula"] = limits["exact"]
    limits.loc[limits["check"] == "Eq. 40 slope", "formula"] *= 2
    sizes = {"size": 100, "p": [0.3, 0.6], "commonest": 5, "eq_a6": 5.1, "eq_a7": 5.2}
    return {
        "cliques": cliques,
        "limits": limits,
        "symmetric": gamma_curve(50 - 10 * np.log(SIGMAS / 4.4) ** 2, 100.0),
        "asymmetric": gamma_curve(1.5, 1.0),
        "sizes": pd.DataFrame(sizes),
    }


def verdicts(tables):
    return decide(**tables).set_index("id")["verdict"]


def test_every_claim_follows_its_data(agreeing):
    assert set(verdicts(agreeing)) == {"confirmed"}
    limits = agreeing["limits"]
    wrong = {
        "cliques": agreeing["cliques"].assign(matched=False, states=lambda t: 2 * t["states"]),
        "limits": limits.assign(exact=2 * limits["exact"] + 1, alpha=2 * limits["alpha"]).assign(
            formula=limits["formula"] / 2
        ),
        "symmetric": gamma_curve(50 - 10 * np.log(SIGMAS / 6.5) ** 2, 20.0),
        "asymmetric": gamma_curve(30.0, 1.0),
        "sizes": agreeing["sizes"].assign(eq_a7=9),
    }
    assert set(verdicts(wrong)) == {"contradicted"}


def test_too_little_data_decides_nothing(agreeing):
    few = {
        "cliques": agreeing["cliques"].groupby(["eta", "strength"]).head(2),
        "limits": agreeing["limits"].head(0),
        "symmetric": agreeing["symmetric"].assign(samples=2),
        "asymmetric": agreeing["asymmetric"].assign(samples=2),
        "sizes": agreeing["sizes"].head(0),
    }
    assert set(verdicts(few)) == {"inconclusive"}


def test_the_slips_in_the_formulas_are_found_with_the_values_that_hold(tiny_results):
    claims = read_table(tiny_results("fried2017") / "claims.parquet").set_index("id")
    slips = claims.loc[["eq18", "eq40-peak-height"]]
    assert set(slips["verdict"]) == {"contradicted"}
    assert slips["measured"].tolist() == pytest.approx([6.12, 1 / (2 * np.e)], rel=1e-3)
