import numpy as np
import pandas as pd
import pytest

from lvstates.reproduce.papers.shtilerman2015.claims import decide

RICHNESS = {1.0: 7, 0.95: 35, 0.9: 60, 0.8: 130}


def evidence(histories):
    """Tables in which everything that the paper states is true, with a little noise."""
    rows = []
    for h, richness in RICHNESS.items():
        row = {"h": h, "late_richness": richness, "stable_richness": richness}
        row |= {"close_mean": h, "close_spread": 0.01, "distant_mean": 0.6, "distant_spread": 0.05}
        for quantity, early, late in (
            ("mean_competition", h, 0.7 * h),
            ("competition_spread", 0.01, 0.15 * h**3),
            ("total_abundance", 1.0, 1.4),
        ):
            row |= {
                f"{part}_{quantity}": late for part in ("late", "third_quarter", "last_quarter")
            }
            row[f"early_{quantity}"] = early
        row |= {"stability_reversal": 0.2, "survivors": 30, "shuffled_survivors": 10}
        row |= {"modularity": 0.1, "shuffled_modularity": 0.01}
        row |= {"kinship": 0.8, "shuffled_kinship": 0.01}
        rows += [row | {"replicate": k} for k in range(histories)]
    measures = pd.DataFrame(rows)
    noisy = measures.columns.difference(["h", "replicate"])
    measures[noisy] *= np.random.default_rng(0).normal(1, 0.002, measures[noisy].shape)
    waits = [10, 30, 20, 50, np.inf]
    relaxations = pd.DataFrame(
        [(k, time, wait) for k in range(histories) for time, wait in enumerate(waits)],
        columns=["replicate", "time", "relaxation_time"],
    )
    return measures, relaxations


def ids_with(verdict, measures, relaxations):
    claims = decide(measures, measures, relaxations)
    return set(claims.loc[claims["verdict"] == verdict, "id"])


def test_data_that_agree_with_the_paper_confirm_every_claim():
    assert len(ids_with("confirmed", *evidence(6))) == 23


def test_two_histories_decide_nothing():
    assert len(ids_with("inconclusive", *evidence(2))) == 23


def test_claims_about_values_of_h_that_were_not_run_stay_open():
    measures, relaxations = evidence(6)
    elsewhere = measures[measures["h"] == 1].assign(h=0.5)
    assert len(ids_with("inconclusive", elsewhere, relaxations)) == 22


@pytest.mark.parametrize(
    ("wrong", "flipped"),
    [
        ("late_richness = late_richness * 2", "richness-5-10 richness-20-50 richness-40-80"),
        ("stable_richness = stable_richness / 2", "hundred-species"),
        ("early_mean_competition = 0.3", "mean-falls"),
        ("early_competition_spread = 0.3", "spread-grows"),
        ("early_total_abundance = 2", "abundance-grows"),
        ("last_quarter_mean_competition = 0.57", "mean-saturates"),
        ("last_quarter_competition_spread = 0.17", "spread-saturates"),
        ("last_quarter_total_abundance = 1.53", "abundance-saturates"),
        ("late_mean_competition = 0.6 / h", "mean-falls-with-h"),
        ("late_competition_spread = 0.12 / h", "spread-falls-with-h spread-falls-more"),
        ("late_competition_spread = 0.12 * h**0.5", "spread-falls-more"),
        ("shuffled_survivors = 20", "shuffle-loss"),
        ("shuffled_modularity = 0.2", "modular"),
        ("kinship = -0.1", "modules-are-clades"),
        ("close_mean = h - 0.1", "close-relatives"),
        (
            "distant_mean = 0.7",
            "distant-relatives-h100 distant-relatives-h90 distant-relatives-h80",
        ),
        ("close_spread = 0.1", "distant-more-varied"),
        ("stability_reversal = 0", "stability-not-monotonic"),
    ],
)
def test_wrong_data_contradict_just_the_claims_that_rest_on_them(wrong, flipped):
    measures, relaxations = evidence(6)
    assert ids_with("contradicted", measures.eval(wrong), relaxations) == set(flipped.split())


def test_relaxation_that_quickens_contradicts_its_claim():
    measures, relaxations = evidence(6)
    backwards = relaxations.assign(time=-relaxations["time"])
    assert ids_with("contradicted", measures, backwards) == {"relaxation-grows"}
