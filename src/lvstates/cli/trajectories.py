"""The steps of `lvstates simulate`: its starts, its runs, and their table and plot."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from lvstates.arrays import Floats
from lvstates.cli.state_listing import beside_species
from lvstates.cli.terminal import aligned, emit, note, progress_bar
from lvstates.community import Community
from lvstates.dynamics.starts import HOW_STARTS_ARE_DRAWN, random_starts, usual_duration
from lvstates.dynamics.trajectories import BlowUpError, IntegrationError, simulate, start_abundances
from lvstates.errors import InputError
from lvstates.io.atomic import write_text
from lvstates.io.export import csv_text
from lvstates.io.inputs import named_files, split_off_path
from lvstates.io.messages import counted, located, printable, quoted
from lvstates.io.readers.formats.detection import open_document
from lvstates.io.readers.options import Options
from lvstates.io.readers.shapes.vector import find_vector, in_species_order
from lvstates.io.store import write_table

MAX_VALUES = 20_000_000
MOST_PANELS = 12
# A name may hold commas and equals signs, so a pair ends only after a number.
_PAIR = re.compile(r"\s*(.+?)\s*=\s*([-+]?[\d.]+(?:[eE][-+]?\d+)?)\s*(?:,|$)")

Failures = dict[int, IntegrationError]


def gather_starts(
    community: Community, given: Sequence[str], count: int, seed: int, points: int
) -> list[Floats]:
    """The given starts, then `count` random ones."""
    if (len(given) + count) * points * len(community) > MAX_VALUES:
        raise InputError(
            f"the table would hold more than the limit of {MAX_VALUES:,} abundances. "
            "Ask for fewer --starts or --points."
        )
    starts = []
    for text in given:
        with located(f"--start {quoted(text)}"):
            starts.append(start_abundances(community, _read_start(text, community.names)))
    if count:
        note(f"{counted(count, 'random start')} from seed {seed}. {HOW_STARTS_ARE_DRAWN}")
    return [*starts, *random_starts(community, count, seed)]


def _read_start(text: str, names: Sequence[str]) -> object:
    try:
        return np.array(re.split(r"[,\s]+", text.strip()), dtype=float).squeeze()
    except ValueError:
        pass
    if named_files([text]):
        path, address = split_off_path(text)
        return _start_from_file(Path(path), address, names)
    if text and not _PAIR.sub("", text):
        keys, values = zip(*_PAIR.findall(text), strict=True)
        return pd.Series(values, keys)
    raise InputError("this is not a file, numbers such as 0.1,0.5, or pairs such as oak=1,ash=0.5.")


def _start_from_file(path: Path, address: str, names: Sequence[str]) -> Floats:
    options, role = Options(), "starting abundance"
    document = open_document(path, options, names)
    part, name = document.resolve(address)
    parts = list(document.parts) if part is None else [part]
    if len(parts) != 1:
        raise InputError(f"name the {document.noun} that holds the start, as in FILE:NAME.")
    vector = find_vector(document.read(parts[0], options), role, name, list(names), options)
    start = in_species_order(vector, role, list(names), options)
    for inference in options.notes:
        note(inference)
    return start


def integrate(
    community: Community,
    starts: list[Floats],
    duration: float | None,
    points: int,
    migration: float,
) -> tuple[list[pd.DataFrame], Failures]:
    """A trajectory for each start, and the errors of those that ended early, by start number."""
    if duration is None:
        duration = usual_duration(community)
        note(f"the run lasts until time {duration:g}; --time gives another.")
    # Dividing last keeps round times round: 0.6, where linspace gives 0.6000000000000001.
    times = np.arange(points) * duration / (points - 1)
    paths, failures = [], {}
    for number, start in enumerate(progress_bar(iterable=starts, unit="start"), start=1):
        try:
            paths.append(simulate(community, start, times, migration=migration))
        except IntegrationError as error:
            paths.append(error.trajectory)
            failures[number] = error
    return paths, failures


def failure_message(failures: Failures, runs: int) -> str:
    """The message for the first run that ended early, after a note for each of the others."""
    (first, error), *others = failures.items()
    for number, other in others:
        note(f"from start {number}, {other}")
    return str(error) if runs == 1 else f"from start {first}, {error}"


def _joined(paths: list[pd.DataFrame]) -> pd.DataFrame:
    joined = pd.concat(paths, keys=range(1, len(paths) + 1), names=["start", "time"])
    return beside_species(joined.index.to_frame(index=False), joined.to_numpy(), list(joined))


def show(paths: list[pd.DataFrame], layout: str) -> None:
    table = _joined(paths)
    if layout == "csv":
        emit([csv_text(table)], for_programs=True)
        return
    rows = [
        [f"{start:.0f}", f"{time:.8g}", *(f"{value:.4g}" for value in abundances)]
        for start, time, *abundances in table.to_numpy().tolist()
    ]
    emit(f"{line}\n" for line in aligned([list(map(printable, table)), *rows]))


def save(paths: list[pd.DataFrame], out: Path, *, seed: int, migration: float) -> None:
    if out.suffix.lower() == ".csv":
        write_text(out, csv_text(_joined(paths)))
    else:
        write_table(out, _joined(paths), parameters={"migration": migration}, seed=seed)
    note(f"the table is in {out}.")


def draw(paths: list[pd.DataFrame], failures: Failures, plot: Path, *, log: bool) -> None:
    from lvstates.plotting.communities import trajectory_figure
    from lvstates.plotting.style import house_style, save_figure

    titled = {}
    for number, path in enumerate(paths[:MOST_PANELS], start=1):
        error = failures.get(number)
        ending = "blows up" if isinstance(error, BlowUpError) else "stops"
        titled[f"start {number}" + (f": {ending} at {error.time:.4g}" if error else "")] = path
    with house_style(), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        save_figure(trajectory_figure(titled, log=log or bool(failures)), plot)
    if any("Glyph" in str(warning.message) for warning in caught):
        note("the plot's font lacks some letters of the names; --names gives others.")
    shown = f" of the first {MOST_PANELS} starts" if len(paths) > MOST_PANELS else ""
    note(f"the plot{shown} is in {plot}.")
