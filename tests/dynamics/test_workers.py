"""Threads: ours, which must change no result, and the caller's, which must disturb nothing."""

import os
import signal
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import lvstates as lv
from lvstates.dynamics.workers import batches, check_cancelled, in_threads, worker_count

CYCLE = [[1, 1.6, 0.6], [0.6, 1, 1.6], [1.6, 0.6, 1]]


def rivals(size, symmetric=False, fastest=1):
    alpha = np.random.default_rng(size).uniform(0.4, 1.6, (size, size))
    alpha = np.triu(alpha) + np.triu(alpha).T if symmetric else alpha
    np.fill_diagonal(alpha, 1)
    return lv.Community(alpha, np.r_[fastest, np.ones(size - 1)])


@pytest.mark.parametrize("symmetric", [False, True])
def test_workers_change_no_digit_of_an_end(symmetric):
    community, starts = rivals(30, symmetric), np.random.default_rng(0).random((120, 30))
    assert len(batches(len(starts), 3, 900, 1000)) > 3
    one, three = (lv.settle(community, starts, workers=n).to_frame() for n in (1, 3))
    assert one.equals(three)
    assert len(one.drop(columns="time").drop_duplicates()) > 2


def test_public_functions_in_threads_give_their_usual_results_and_leave_no_trace(tmp_path):
    path, starts = tmp_path / "a.csv", np.random.default_rng(1).random((2, 4))
    np.savetxt(path, rivals(4).matrix, delimiter=",")
    communities = [rivals(4), rivals(4, symmetric=True), rivals(4, fastest=1e7)]
    calls = [
        *(lambda c=c: lv.settle(c, starts).time for c in communities),
        *(lambda c=c: lv.simulate(c, starts, [0, 5]) for c in communities),
        *(lambda c=c: lv.stable_states(c).abundances for c in communities),
        lambda: lv.read_community(path).matrix,
        lambda: lv.evolve(0.5, 5, 1).richness,
    ]
    expected = [call() for call in calls]
    before = list(warnings.filters), signal.getsignal(signal.SIGINT), np.geterr()
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(lambda call: call(), np.repeat(calls, 3)))
    assert all(np.array_equal(result, expected[k // 3]) for k, result in enumerate(results))
    assert (warnings.filters, signal.getsignal(signal.SIGINT), np.geterr()) == before


def test_an_error_in_one_batch_stops_an_endless_other():
    begun = threading.Event()

    def work(fails):
        if fails:
            begun.wait()
            raise ZeroDivisionError
        begun.set()
        lv.settle(lv.Community(CYCLE), [0.1, 0.2, 0.4], max_time=1e15, workers=1)

    with pytest.raises(ZeroDivisionError):
        in_threads(work, [True, False], 2)
    check_cancelled()


@pytest.mark.parametrize("runs", [0, 1, 7, 1000, 1001])
@pytest.mark.parametrize("workers", [1, 2, 64])
def test_batches_cover_every_run_once(runs, workers):
    parts = [range(runs)[part] for part in batches(runs, workers, 10_000, 300)]
    assert [run for part in parts for run in part] == list(range(runs))
    assert all(0 < len(part) <= 300 for part in parts)


def test_the_default_keeps_to_a_jobs_allowance(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    for allowance, expected in [("", 8), ("1", 1), ("3", 3), ("99", 8), ("0", 8), ("2,1", 8)]:
        monkeypatch.setenv("OMP_NUM_THREADS", allowance)
        assert (worker_count(None), worker_count(5)) == (expected, 5)


@pytest.mark.parametrize("workers", [0, -1, 1.5, "two", True])
def test_a_bad_number_of_workers_is_refused(workers):
    with pytest.raises(lv.InputError, match="workers is"):
        lv.settle(rivals(2), [1, 1], workers=workers)
