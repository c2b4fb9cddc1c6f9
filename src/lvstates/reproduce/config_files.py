"""Faults in a config file that Snakemake's reader would pass over, or meet with a traceback."""

from pathlib import Path

import yaml

from lvstates.errors import InputError


def check_config_file(path: Path) -> None:
    """Refuse a file that is not UTF-8 YAML with keys at the top, or that repeats a key."""
    try:
        tree = yaml.compose(path.read_text(encoding="utf-8"), yaml.SafeLoader)
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        line = f", line {mark.line + 1}," if mark else ""
        cause = getattr(error, "problem", None) or str(error).splitlines()[0]
        raise InputError(f"{path}{line} is not valid YAML: {cause}.") from None
    if not isinstance(tree, yaml.MappingNode):
        raise InputError(f"{path} holds no keys. Write some, such as `seed: 2`, or delete it.")
    _refuse_repeats(path, tree)


def _refuse_repeats(path: Path, section: yaml.MappingNode) -> None:
    """YAML keeps only the last of two equal keys, and would drop a whole section in silence."""
    lines: dict[str, int] = {}
    for key, value in section.value:
        name, line = str(key.value), key.start_mark.line + 1
        if name in lines:
            raise InputError(
                f'{path} has the key "{name}" twice, on lines {lines[name]} and {line}. '
                "Merge the two."
            )
        lines[name] = line
        if isinstance(value, yaml.MappingNode):
            _refuse_repeats(path, value)
