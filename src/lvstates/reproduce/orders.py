"""An order is all that a script is told about its job. Snakemake reruns a job if it changes."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any, Self


@dataclass(frozen=True)
class Order:
    """A job in JSON's terms. Paths are relative to the working directory.

    Attributes:
        function: "module:name".
        fingerprint: a hash of the code that the job can reach.
        scale: "quick" or "paper".
        outputs: the files to write.
        values: the arguments that are plain values.
        tables: the arguments that are stored tables.
        files: the arguments that are a user's files.
        caption: a figure's caption.
        upstream: a hash of the orders behind the tables. Without it, a change would be forgotten
            if a run failed after removing the old tables and before writing the new.
    """

    function: str
    fingerprint: str
    scale: str
    outputs: list[str]
    values: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, list[str]] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    caption: str = ""
    upstream: str = ""

    @classmethod
    def from_json(cls, text: str) -> Self:
        return cls(**json.loads(text))

    def to_json(self) -> str:
        return json.dumps(asdict(self), separators=(",", ":"))

    @property
    def table_paths(self) -> list[str]:
        return list(dict.fromkeys(path for paths in self.tables.values() for path in paths))

    @property
    def inputs(self) -> list[str]:
        return [*self.table_paths, *self.files.values()]

    @property
    def output_paths(self) -> list[Path]:
        return [Path(output) for output in self.outputs]

    def load_function(self) -> Callable[..., Any]:
        module, _, name = self.function.partition(":")
        return getattr(import_module(module), name)
