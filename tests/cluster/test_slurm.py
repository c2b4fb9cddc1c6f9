"""Run by `make test-cluster`, which starts the cluster."""

import os
import re
import subprocess

import pytest

from tests.driving import RULES, project, reproduce, rules_run, tables

# A cluster with no accounting database has no sacct.
WITHOUT_ACCOUNTING = [
    "--slurm-status-command=squeue",
    "--slurm-init-seconds-before-status-checks=2",
]


@pytest.mark.skipif("LVSTATES_TEST_CLUSTER" not in os.environ, reason="run `make test-cluster`")
def test_a_run_through_slurm_gives_the_tables_of_a_local_run(tmp_path, local_tables):
    place = ["--default-resources", "slurm_partition=other", "slurm_account=ecology"]
    output = reproduce(project(tmp_path), "--slurm", "--", *WITHOUT_ACCOUNTING, *place)
    assert rules_run(output) >= set(RULES)
    assert tables(tmp_path) == local_tables

    jobs = subprocess.check_output(["scontrol", "--oneliner", "show", "jobs"], text=True)
    # Both jobs of the dynamics go as one group, and both of the equilibria as another.
    assert re.findall(r"Comment=rule_([a-z]+)_", jobs) == ["settling", "summaries"]
    for job in jobs.splitlines():
        expected = {"JobState=COMPLETED", "Partition=other", "Account=ecology", "NumCPUs=1"}
        assert expected <= set(job.split())
        assert re.search(r"TimeLimit=00:\d\d:00 .*MinMemoryNode=\d+[MG]", job)
