"""Edge lists."""

import itertools

import numpy as np
import pytest


@pytest.fixture
def listing(trees):
    """The trees, a pair to a line. In `line`, {i} is affected by {j} with strength {a}."""

    def listing(header, line, names=trees.names):
        pairs = enumerate(itertools.product(range(3), repeat=2), start=1)
        body = [
            line.format(n=n, i=names[i], j=names[j], a=trees.alpha[i][j]) for n, (i, j) in pairs
        ]
        return "\n".join([header, *body]) + "\n"

    return listing


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("affected,competitor,strength", "{i},{j},{a}"),
        ("source,target,weight", "{j},{i},{a}"),
        ("From\tTo\tValue", "{j}\t{i}\t{a}"),
        ('"","focal","neighbour","alpha","se"', '"{n}","{i}","{j}",{a},0.1'),
        ('"focal" "competitor" "alpha"', '"{n}" "{i}" "{j}" {a}'),
        ("Table S3\nSite,north,2019\n\nspecies_i,species_j,alpha_ij", "{i},{j},{a}"),
        ("weight,to,from", "{a},{i},{j}"),
    ],
)
def test_headers_say_which_species_is_affected(read, listing, trees, header, line):
    trees.check(read(listing(header, line)))


@pytest.mark.parametrize("header", ["", "sp1,sp2,alpha"])
@pytest.mark.parametrize("names", [("oak", "ash", "elm"), ("1", "2", "3"), ("NA", "001", "=x")])
def test_an_unstated_direction_is_not_guessed(read, refusal, listing, trees, header, names):
    text = listing(header, "{j},{i},{a}", names)
    assert "--affected" in refusal(text)
    trees.check(read(text, affected=2), names)


def test_symmetric_pairs_need_one_line_and_unlisted_pairs_do_not_interact(read):
    community = read("a b 0.5\nb c 0.25\n", symmetric=True)
    assert community.matrix.tolist() == [[1, 0.5, 0], [0.5, 1, 0.25], [0, 0.25, 1]]


def test_mdsine_parameters_hold_growth_rates_too(read, listing, trees):
    header = "parameter_type\tsource_taxon\ttarget_taxon\tvalue\tsignificance\tMCMC_std"
    header += "".join(
        f"\ngrowth_rate\tNA\t{name}\t{rate}\tNA\t0.1"
        for name, rate in zip(trees.names, trees.growth, strict=True)
    )
    text = listing(header, "interaction\t{j}\t{i}\t{a}\t12\t0.1")
    community = read(text + "perturbation\tdiet\toak\t2\t1\t0.1\n")
    trees.check(community)
    assert tuple(community.growth) == trees.growth


def test_lines_without_a_source_are_growth_rates_as_in_beem(read, listing, trees):
    header = "source_taxon\ttarget_taxon\tvalue\nNA\telm\t1.5\nNA\toak\t0.9\nNA\tash\t0.8"
    community = read(listing(header, "{j}\t{i}\t{a}"))
    trees.check(community)
    assert tuple(community.growth) == trees.growth


def test_one_of_several_columns_of_strengths_is_named(read, refusal, listing, trees):
    text = listing("to,from,wet,dry", "{i},{j},9,{a}")
    assert "--variable" in refusal(text)
    trees.check(read(text, variable="dry"))


def test_a_line_of_totals_is_no_edge(read, listing, trees):
    trees.check(read(listing("to,from,weight", "{i},{j},{a}") + "Total,,5.9\n"))


def test_a_species_that_may_be_a_slip_is_pointed_out(notes, listing):
    text = listing("to,from,weight", "{i},{j},{a}").replace("elm,ash", "elm,ahs")
    assert '"ahs"' in notes(text)


def test_missing_fills_a_gap_in_the_first_line(read):
    community = read("a,b,\nb,a,0.5\na,c,0.25\nc,a,2\n", affected=1, missing=0.75)
    np.testing.assert_array_equal(community.matrix, [[1, 0.75, 0.25], [0.5, 1, 0], [2, 0, 1]])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("to,from,w\na,b,1\nb,a,2\na,b,3\n", "lines 2 and 4"),
        ("to,from,w\na,b,\nb,a,2\n", "--missing"),
        ("to,from,w\na,b,big\nb,a,2\n", "line 2, field 3"),
        ("to,from,w\na,b,1\nb,,2\n", "line 3, field 2"),
        ("to,from\na,b\nb,a\n", "no column of strengths"),
        ("to,from,w\noak,ash,1\nash,Oak,2\n", "look like one species"),
        ("to,from,w\noak,ash,1\nash,oak.,2\n", "look like one species"),
        ("to,from,w\noak,ash,1\nash,ｏａｋ,2\n", "look like one species"),
    ],
)
def test_faulty_edge_lists_are_refused(refusal, text, expected):
    assert expected in refusal(text)


def test_ignore_leaves_out_a_species_that_exists(read, refusal, listing):
    text = listing("to,from,weight", "{i},{j},{a}")
    assert read(text, ignore="ash").matrix.tolist() == [[1.1, -0.2], [0.7, 1.3]]
    assert '"fir"' in refusal(text, ignore="fir")
