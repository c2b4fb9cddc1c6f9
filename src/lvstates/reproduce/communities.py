"""Communities listed in the config, each analysed as `lvstates analyse` would."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from lvstates.community import Form
from lvstates.io.inputs import FILE_OPTIONS, named_file
from lvstates.io.readers.options import DecimalMark, Sides
from lvstates.reproduce.config_types import Count, NonNegative, Positive, Section
from lvstates.reproduce.jobs import Job, Stage

Text = Annotated[str, Field(coerce_numbers_to_str=True)]
Texts = Annotated[list[Text], BeforeValidator(lambda v: v if isinstance(v, list) else [v])]


def _per_species(value: Any) -> Any:
    """Checked here, since a union of four types would give four complaints about one value."""
    if value is None or isinstance(value, str):
        return value
    try:
        if isinstance(value, Mapping):
            return {str(name): float(number) for name, number in value.items()}
        return [float(number) for number in value] if isinstance(value, list) else float(value)
    except (TypeError, ValueError):
        raise ValueError(
            "it should be a file, a name, or numbers in a list or by species"
        ) from None


PerSpecies = Annotated[Any, AfterValidator(_per_species)]


class ReadingSettings(Section):
    """The options of `read_community`."""

    growth: PerSpecies = None
    capacity: PerSpecies = None
    form: Form | None = None
    transpose: bool = False
    sheet: int | str | None = None
    variable: Text | None = None
    cells: str | None = None
    missing: float | None = None
    diagonal: float | None = None
    symmetric: bool = False
    affected: int | str | None = None
    names: str | list[Text] | None = None
    labels: Sides | None = None
    ignore: Texts = Field(default_factory=list)
    decimal: DecimalMark | None = None
    encoding: str | None = None


class CommunitySettings(ReadingSettings):
    """An entry under `communities`: the options of `lvstates analyse`, or just a path."""

    matrix: str
    starts: Count = 200
    migration: NonNegative = 0.0
    max_states: Count | None = None
    time_limit: Positive | None = None

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, value: Any) -> Any:
        return {"matrix": value} if isinstance(value, str) else value

    @field_validator("matrix")
    @classmethod
    def _existing_file(cls, path: str) -> str:
        if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a long name)
            raise ValueError(f"there is no such file; a relative path starts from {Path.cwd()}")
        return path


def _folder_names(communities: Any) -> Any:
    if not isinstance(communities, Mapping):
        return {} if communities is None else communities
    for name in map(str, communities):
        if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,99}", name):
            raise ValueError(
                f'"{name}" names a folder, so it may hold only letters, digits, - and _'
            )
    return {str(name): settings for name, settings in communities.items()}


Communities = Annotated[dict[str, CommunitySettings], BeforeValidator(_folder_names)]


def plan(communities: Mapping[str, CommunitySettings], seed: int) -> list[Job]:
    """A job for each community. Every file that it reads is an argument, so an edit reruns it."""
    jobs = []
    for name, settings in communities.items():
        values = settings.model_dump()
        reading = {key: values.pop(key) for key in ReadingSettings.model_fields}
        files = {f"{key}_file": path for key in FILE_OPTIONS if (path := named_file(reading[key]))}
        arguments = values | files | {"matrix": Path(settings.matrix), "reading": reading}
        jobs.append(Job(Stage.COMMUNITIES, name, analyse_community, seed=seed, **arguments))
    return jobs


def analyse_community(
    folder: Path,
    matrix: Path,
    reading: dict[str, Any],
    *,
    starts: int,
    seed: int,
    migration: float,
    max_states: int | None,
    time_limit: float | None,
    **other_files: Path,
) -> None:
    """Read a community, and write its tables and page into `folder`."""
    # Imported here so that planning a run does not wait for the engines.
    from lvstates.analysis.analysis import analyse, check_starts
    from lvstates.analysis.folder import claim_folder, write_analysis
    from lvstates.equilibria.states import stable_states
    from lvstates.io.communities import load_community

    community, notes = load_community(matrix, spelling="config", **reading)
    check_starts(community, starts)
    claim_folder(folder, [matrix, *other_files.values()])
    states = stable_states(community, max_states=max_states, time_limit=time_limit)
    analysis = analyse(community, states, starts=starts, seed=seed, migration=migration)
    write_analysis(folder, analysis, title=matrix.name, notes=notes)
