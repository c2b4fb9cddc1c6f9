"""Slow, obvious twins of attractors, removals and events, by SciPy and nothing of ours."""

import numpy as np
from scipy.integrate import solve_ivp

PRECISE = {"method": "DOP853", "rtol": 1e-11, "atol": 1e-11}


def advance(matrix, growth, start, duration):
    """The abundances after `duration`, integrated in logarithms so that rare species stay exact."""
    matrix, growth, end = np.asarray(matrix), np.asarray(growth), np.array(start, float)
    here = end > 0
    if here.any() and duration:
        block, rates = matrix[np.ix_(here, here)], growth[here]
        with np.errstate(over="ignore", invalid="ignore"):
            run = solve_ivp(
                lambda _, logs: rates + block @ np.exp(logs),
                (0, duration),
                np.log(end[here]),
                **PRECISE,
            )
        assert run.success
        end[here] = np.exp(run.y[:, -1])
    return end


def long_run(community, start, duration=3000):
    """The abundances long after `start`, with zeros for the species that have all but gone."""
    matrix, growth, start = community.interactions, community.growth, np.asarray(start, float)
    here = start > 0
    block, rates = matrix[np.ix_(here, here)], growth[here]
    run = solve_ivp(
        lambda _, logs: rates + block @ np.exp(np.minimum(logs, 20)),
        (0, duration),
        np.log(start[here]),
        method="LSODA",
        rtol=1e-9,
        atol=1e-9,
    )
    end = np.zeros(len(start))
    end[here] = np.exp(run.y[:, -1])
    return np.where(end > 1e-9, end, 0)


def log_growth(community, start, vector, duration, migration):
    """The log of the growth of the relative disturbance `vector`, by the variational equations."""
    matrix, growth = community.interactions, community.growth

    def slopes(_, both):
        x, change = np.split(both, 2)
        jacobian = np.diag(growth + matrix @ x) + x[:, None] * matrix
        return np.r_[x * (growth + matrix @ x) + migration, jacobian @ change]

    run = solve_ivp(slopes, (0, duration), np.r_[start, start * vector], **PRECISE)
    x, change = np.split(run.y[:, -1], 2)
    return np.log(np.linalg.norm(change / x))


def period(community, start, duration, migration=0.0):
    """The time between the last peak of the first species and the latest one as high."""
    matrix, growth = community.interactions, community.growth

    def slopes(_, x):
        return x * (growth + matrix @ x) + migration

    def peak(time, x):
        return slopes(time, x)[0]

    peak.direction = -1
    run = solve_ivp(slopes, (0, duration), start, events=peak, **PRECISE)
    times, heights = run.t_events[0], run.y_events[0][:, 0]
    return times[-1] - times[:-1][np.abs(heights[:-1] / heights[-1] - 1) < 1e-4][-1]


def with_events(community, start, times, events):
    """A row for each of `times`, by stopping at every one of them and at every event."""
    ends = [event["until"] for event in events if "until" in event]
    x, now, rows = np.array(start, float), times[0], []
    for stop in sorted({*times, *ends, *(event["time"] for event in events)}):
        growth = community.growth.copy()
        for event in events:
            if "dose" in event and event["time"] < (now + stop) / 2 < event.get("until", np.inf):
                growth += event["dose"] * np.asarray(event["susceptibility"])
        x, now = advance(community.interactions, growth, x, stop - now), stop
        for event in events:
            if event["time"] == now:
                x = x / event.get("dilute", 1) + event.get("add", 0)
                x[[name == event.get("remove") for name in community.names]] = 0
        if now in times:
            rows.append(x)
    return np.array(rows)
