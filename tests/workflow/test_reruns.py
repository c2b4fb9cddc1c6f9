import ast
import contextlib
import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.driving import RULES, project, reproduce, rules_run, tables
from tests.running import ROOT, plan_of

PRINT_FINGERPRINTS = """
import json
from tests.running import plan_of
plan = plan_of()
print(json.dumps({"/".join(job): plan.order(*job).fingerprint for job in plan.jobs}))
"""


@pytest.fixture(scope="module")
def tree(tmp_path_factory):
    """A copy of the source that may be edited."""
    copy = tmp_path_factory.mktemp("tree")
    for name in ("src", "scripts", "workflow", "profiles", "envs"):
        shutil.copytree(ROOT / name, copy / name)
    for name in ("Snakefile", "config.yaml"):
        shutil.copy(ROOT / name, copy)
    return copy


@pytest.fixture(scope="module")
def finished(tree, tmp_path_factory):
    folder = project(tmp_path_factory.mktemp("run") / "a folder with spaces")
    output = reproduce(folder, "--", "--cores", "2", tree=tree)
    assert rules_run(output) >= set(RULES)
    assert output.splitlines()[-1] == f"Open {folder}/results/quick/index.html"
    return folder


@contextlib.contextmanager
def edited(tree, module, function, statement="edited = True"):
    """Add a statement to a function. Rewriting the module also drops its comments and layout."""
    file = tree / "src" / "lvstates" / f"{module}.py"
    before = file.read_bytes()
    source = ast.parse(before)
    (definition,) = [node for node in source.body if getattr(node, "name", "") == function]
    definition.body.insert(0, ast.parse(statement).body[0])
    file.write_text(ast.unparse(source), encoding="utf-8")
    try:
        yield
    finally:
        file.write_bytes(before)


def would_run(folder, tree, *options):
    return rules_run(reproduce(folder, "--", "--dry-run", *options, tree=tree)) & set(RULES)


def test_one_core_and_two_give_the_same_tables(finished, local_tables):
    assert tables(finished) == local_tables


def test_a_second_run_does_nothing(finished, tree):
    assert "Nothing to be done" in reproduce(finished, tree=tree)


def test_editing_the_style_redraws_and_simulates_nothing(finished, tree):
    with edited(tree, "plotting/style", "curve"):
        assert would_run(finished, tree) == {"plot_figure"}


def test_editing_an_engine_reruns_from_its_stage_on(finished, tree):
    with edited(tree, "dynamics/settling", "settle"):
        assert would_run(finished, tree) == set(RULES[1:])


def test_editing_an_unused_engine_or_another_papers_parameter_reruns_nothing(finished, tree):
    with edited(tree, "dynamics/evolution", "evolve"):
        assert not would_run(finished, tree, "--config", "fried2017={gamma: {size: 9}}")


def test_another_seed_reruns_every_stage(finished, tree):
    assert would_run(finished, tree, "--config", "seed=2") == set(RULES)


def test_a_deleted_figure_is_drawn_again(finished, tree, tmp_path):
    figure = finished / "results/quick/figures/sweeps/tiny.pdf"
    aside = figure.rename(tmp_path / figure.name)
    try:
        assert would_run(finished, tree) == {"plot_figure"}
    finally:
        aside.rename(figure)


def test_one_figure_is_made_by_its_path_at_either_scale(tmp_path):
    output = reproduce(tmp_path, "results/paper/figures/fried2017/fig2.pdf")
    assert rules_run(output) == {"compute_metrics", "plot_figure"}
    assert (tmp_path / "results/paper/figures/fried2017/fig2.png").exists()


def fingerprints(tree):
    environment = os.environ | {"PYTHONPATH": f"{tree / 'src'}{os.pathsep}{ROOT}"}
    command = [sys.executable, "-c", PRINT_FINGERPRINTS]
    return json.loads(subprocess.check_output(command, env=environment))


@pytest.fixture(scope="module")
def changed_jobs(tree):
    """A function that lists the jobs of the shipped config whose own code an edit changes."""
    before = fingerprints(tree)

    def changed(*edit):
        with edited(tree, *edit):
            return {job for job, code in fingerprints(tree).items() if code != before[job]}

    return changed


def test_editing_one_figure_changes_that_figure_alone(changed_jobs):
    assert changed_jobs("papers/fried2017/figures", "fig4") == {"figures/fried2017/fig4"}


def test_comments_and_docstrings_change_nothing(changed_jobs):
    assert not changed_jobs("equilibria/certificate", "certify", "'Other words.'")


def test_editing_a_helper_of_the_search_changes_only_the_jobs_that_enumerate(changed_jobs):
    changed = changed_jobs("equilibria/search/lcp", "pose")
    assert {"equilibria/fried2017/symmetric/0", "equilibria/fried2017/binomial"} <= changed
    assert not any(job.startswith(("matrices/", "dynamics/", "figures/")) for job in changed)
    assert not any("shtilerman" in job for job in changed)


def test_editing_a_parameter_changes_only_its_job_and_those_after_it():
    before, after = plan_of(), plan_of({"fried2017": {"fig8": {"size": 500}}})
    changed = [job for job in before.jobs if before.order(*job) != after.order(*job)]
    assert changed == [("metrics", "fried2017/fig8"), ("figures", "fried2017/fig8")]
