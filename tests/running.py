"""Runs the jobs of a tiny config in this process, through the same orders as the workflow."""

import contextlib
from pathlib import Path

import yaml
from snakemake.utils import update_config

from lvstates.reproduce.config import validate
from lvstates.reproduce.drawing import make_figure
from lvstates.reproduce.gallery import make_gallery
from lvstates.reproduce.jobs import Stage
from lvstates.reproduce.ledger import make_ledger
from lvstates.reproduce.plan import Plan
from lvstates.reproduce.runner import make_folder, make_table

ROOT = Path(__file__).parents[1]


def read_yaml(path):
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def shipped_config(*overrides):
    """config.yaml, merged with `overrides` as Snakemake merges them."""
    config = read_yaml(ROOT / "config.yaml")
    for override in overrides:
        update_config(config, override)
    return config


def tiny(paper):
    """The overrides that run one paper in seconds."""
    return read_yaml(ROOT / "tests" / "reproduce" / "papers" / paper / "tiny.yaml") | {
        "papers": [paper]
    }


def plan_of(*overrides, scale="quick"):
    return Plan(validate(shipped_config(*overrides))[scale], scale, ROOT / "workflow" / "report")


def run_in_process(folder, *overrides):
    """Make everything under `folder`, and return its results/quick."""
    plan = plan_of(*overrides)
    makers = {Stage.FIGURES: make_figure, Stage.COMMUNITIES: make_folder}
    with contextlib.chdir(folder):
        for stage, name in plan.jobs:
            makers.get(stage, make_table)(plan.order(stage, name))
        make_ledger(plan.ledger_order())
        make_gallery(plan.page_order())
    return folder / "results" / "quick"
