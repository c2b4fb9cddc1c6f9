"""`lvstates analyse`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from lvstates.cli.matrix_options import community_argument
from lvstates.cli.options import (
    input_sources,
    max_states_option,
    migration_option,
    seed_option,
    time_limit_option,
)
from lvstates.cli.terminal import INTERRUPTED, emit, printable, progress_bar

if TYPE_CHECKING:
    from lvstates.community import Community


@click.command()
@community_argument
@click.option(
    "--out",
    required=True,
    type=click.Path(file_okay=False, readable=False, path_type=Path),
    metavar="FOLDER",
    help="Where to write. An earlier analysis there is replaced, and nothing else is touched.",
)
@click.option(
    "--starts",
    type=click.IntRange(1),
    default=200,
    show_default=True,
    metavar="COUNT",
    help="Random starts. Four times as many halve the intervals.",
)
@seed_option
@migration_option
@max_states_option
@time_limit_option
def analyse(
    community: "Community",
    out: Path,
    starts: int,
    seed: int,
    migration: float,
    max_states: int | None,
    time_limit: float | None,
) -> None:
    """Write a page and tables on the community in MATRIX.

    They show its stable states, the share of random starts that reaches each, sample trajectories,
    and who can invade what.
    """
    from lvstates.analysis import analysis
    from lvstates.analysis.folder import claim_folder, write_analysis
    from lvstates.analysis.summary import headline
    from lvstates.cli.searching import search
    from lvstates.io.communities import load_community
    from lvstates.reproduce.communities import ReadingSettings

    given = click.get_current_context().params
    reading = {name: given[name] for name in ReadingSettings.model_fields}
    notes = load_community(given["matrix"], **reading).notes
    analysis.check_starts(community, starts)
    claim_folder(out, input_sources())
    found = search(community, invadable=False, max_states=max_states, time_limit=time_limit)
    with progress_bar(total=starts, desc="settling", unit="start") as bar:
        result = analysis.analyse(
            community,
            found.states,
            starts=starts,
            seed=seed,
            migration=migration,
            advance=bar.update,
        )
    page = write_analysis(out, result, title=printable(given["matrix"].name), notes=notes)
    emit([f"{headline(result.points)}\nOpen {printable(str(page))}\n"])
    if found.interrupted:
        sys.exit(INTERRUPTED)
