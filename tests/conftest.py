from functools import cache

import pytest


@pytest.fixture(scope="session")
def tiny_results(tmp_path_factory):
    """A function from a paper's name to the results of its tiny config, made once."""
    from tests.running import run_in_process, tiny

    return cache(lambda paper: run_in_process(tmp_path_factory.mktemp(paper), tiny(paper)))


@pytest.fixture(scope="session")
def local_tables(tmp_path_factory):
    """The tables of an undisturbed run of the sweep on one core."""
    from tests.driving import project, reproduce, tables

    folder = project(tmp_path_factory.mktemp("one-core"))
    reproduce(folder, "--", "--cores", "1")
    return tables(folder)


def pytest_make_parametrize_id(val, argname):
    """Compressed bytes hold a time, and parallel workers must agree on the tests' names."""
    return argname if isinstance(val, bytes) else None
