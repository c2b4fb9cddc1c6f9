"""Communities listed in the config, each analysed as `lvstates analyse` would."""

import os
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    create_model,
    field_validator,
    model_validator,
)

from lvstates.analysis import TIME_LIMIT
from lvstates.io.inputs import named_files
from lvstates.io.readers.options import FILE_OPTIONS, OPTIONS, PER_SPECIES_OPTIONS, parse_conditions
from lvstates.reproduce.config_types import Count, NonNegative, Positive, Section

Text = Annotated[str, Field(coerce_numbers_to_str=True)]
Texts = Annotated[list[Text], BeforeValidator(lambda v: v if isinstance(v, list) else [v])]


def _per_species(value: Any) -> Any:
    """Check the value by hand, since a union of four types would give four complaints about it."""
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


# Most reading options have the type that they have in Python. These are written otherwise in YAML.
_YAML_TYPES: dict[str, Any] = {
    **dict.fromkeys(PER_SPECIES_OPTIONS, (PerSpecies, None)),
    "variable": (Text | None, None),
    "names": (str | list[Text] | None, None),
    "ignore": (Texts, []),
    "where": (Annotated[Any, AfterValidator(parse_conditions)], {}),
}
_FIELDS: dict[str, Any] = {name: (option.type, option.default) for name, option in OPTIONS.items()}
ReadingSettings: Any = create_model("ReadingSettings", __base__=Section, **_FIELDS | _YAML_TYPES)


class CommunitySettings(ReadingSettings):
    """An entry under `communities`: the options of `lvstates analyse`, or just a path."""

    matrix: str
    starts: Count = 200
    migration: NonNegative = 0.0
    max_states: Count | None = None
    time_limit: Positive | None = TIME_LIMIT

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


def input_files(settings: CommunitySettings) -> list[str]:
    """The matrix, and the files of growth rates, capacities and names that go with it."""
    others = named_files(getattr(settings, name) for name in FILE_OPTIONS)
    return list(dict.fromkeys(map(str, [Path(settings.matrix), *others])))


def analyse_community(folder: Path, settings: Mapping[str, Any], seed: int) -> None:
    """Write the tables and page of the community whose `CommunitySettings` were dumped."""
    # These are imported here so that parsing the Snakefile does not wait for the engines.
    from lvstates.analysis.pipeline import write_analysis
    from lvstates.enumeration import stable_states
    from lvstates.io.readers.community import load_community

    options = {name: settings[name] for name in OPTIONS}
    limits = {name: settings[name] for name in ("max_states", "time_limit")}
    write_analysis(
        folder,
        load_community(settings["matrix"], spelling="config", **options),
        partial(stable_states, **limits),
        starts=settings["starts"],
        seed=seed,
        migration=settings["migration"],
    )
