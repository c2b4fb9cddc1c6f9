"""`lvstates reproduce`: the workflow, from anywhere and into any folder."""

import os
import sys
from pathlib import Path

import click

from lvstates.errors import InputError


@click.command()
@click.option(
    "--scale", type=click.Choice(["quick", "paper"]), help="Default: as in the config, else quick."
)
@click.option(
    "--directory",
    type=click.Path(path_type=Path),
    default=".",
    metavar="FOLDER",
    help="Where results/ goes. A config.yaml there overrides the defaults. Default: here.",
)
@click.option("--slurm", is_flag=True, help="Submit the long jobs to a SLURM cluster.")
@click.option("--write-config", is_flag=True, help="Only write FOLDER/config.yaml, to be edited.")
@click.argument("rest", nargs=-1, metavar="[TARGETS] [-- SNAKEMAKE OPTIONS]")
def reproduce(
    scale: str | None, directory: Path, slurm: bool, write_config: bool, rest: tuple[str, ...]
) -> None:
    """Regenerate the papers' figures and decide their claims.

    A target is a path under FOLDER, such as results/quick/figures/fried2017/fig4.png. The same
    command resumes a run that was interrupted.
    """
    from lvstates.reproduce.config_files import check_config_file
    from lvstates.reproduce.guard import require_room
    from lvstates.reproduce.home import workflow_home

    home, config = workflow_home(), directory / "config.yaml"
    require_room(directory)
    if write_config:
        _write_config(home / "config.yaml", config, scale)
        return
    arguments = list(rest)
    if config.exists():
        check_config_file(config)
        click.echo(f"note: using {config}", err=True)
        _add(arguments, ("--configfile", "--configfiles"), str(config.resolve()))
    if scale:
        _add(arguments, ("--config", "-C"), f"scale={scale}")
    if slurm:
        arguments += ["--profile", str(home / "profiles" / "slurm")]
    snakemake = [sys.executable, "-m", "snakemake", f"--snakefile={home / 'Snakefile'}"]
    # Replacing this process lets signals reach Snakemake itself.
    os.execv(sys.executable, [*snakemake, f"--directory={directory.resolve()}", *arguments])


def _add(arguments: list[str], flags: tuple[str, ...], value: str) -> None:
    """Put `value` first under a flag. Snakemake would heed only the last use of a repeated one."""
    for place, argument in enumerate(arguments):
        flag, *attached = argument.split("=", 1)
        if flag in flags:
            arguments[place : place + 1] = [flag, value, *attached]
            return
    arguments += [flags[0], value]


def _write_config(defaults: Path, config: Path, scale: str | None) -> None:
    from lvstates.io.atomic import write_text

    if config.exists():
        raise InputError(f"{config} exists already. Move it away, or choose another --directory.")
    text = defaults.read_text(encoding="utf-8")
    write_text(config, text.replace("\nscale: quick", f"\nscale: {scale or 'quick'}"))
    click.echo(f"Wrote {config}. Edit it, then run the command without --write-config.", err=True)
