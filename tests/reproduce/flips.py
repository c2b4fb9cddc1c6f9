"""The test that every paper's claims must pass: each one follows its data."""


def assert_every_claim_flips(decide, agreeing, cases):
    """Assert that `agreeing` confirms every claim, and that some case contradicts each.

    `decide(**agreeing)` gives a paper's rows of the ledger. A case is a pair: ids separated by
    spaces, and the arguments to replace. It must contradict those claims and no others.
    """
    verdicts = decide(**agreeing).set_index("id")["verdict"]
    assert verdicts.index.is_unique, "two claims share an id"
    doubtful = verdicts[verdicts != "confirmed"].to_dict()
    assert not doubtful, f"the agreeing data do not confirm {doubtful}"

    unflipped, faults = set(verdicts.index), []
    for ids, contrary in cases:
        claims = decide(**agreeing | contrary)
        flipped = set(claims.loc[claims["verdict"] == "contradicted", "id"])
        if flipped != set(ids.split()):
            faults.append(f"the case that should contradict {ids!r} contradicts {sorted(flipped)}")
        unflipped -= flipped
    assert not faults, "\n".join(faults)
    assert not unflipped, f"no case flips {sorted(unflipped)}"
