"""The progress display of `lvstates reproduce`, as a Snakemake logger plugin.

Snakemake finds a plugin by the name of its package, which is why this one stands beside lvstates.
"""

import logging
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.settings import LogHandlerSettingsBase

from snakemake_logger_plugin_lvstates.display import Bar, Lines
from snakemake_logger_plugin_lvstates.forecast import Forecast, duration_text

# Snakemake gives these messages no event of their own.
_UP_TO_DATE = "Nothing to be done"
_WORTH_SHOWING = ("Terminating", "Will exit", "Waiting", "Trying to restart", "Creating", "Report")
_PREAMBLE = "Assuming unrestricted"
_AFTER_FAILURE = "Complete log"


@dataclass
class LogHandlerSettings(LogHandlerSettingsBase):
    """Snakemake makes each field an option, such as --logger-lvstates-page."""

    # Snakemake reads these annotations, and understands only the form `Optional`.
    page: Optional[Path] = field(  # noqa: UP045
        default=None, metadata={"help": "The page to name at the end of a run."}
    )
    verbose: bool = field(
        default=False, metadata={"help": "Leave the display to Snakemake, but name the page."}
    )


class LogHandler(LogHandlerBase):
    """Shows progress in place of Snakemake's account of each job, and passes on every failure."""

    writes_to_file = False
    has_filter = True  # It is none, so that --quiet cannot hide a failure.
    has_formatter = False
    needs_rulegraph = False

    def __post_init__(self) -> None:
        self._forecast: Forecast | None = None
        self._display: Bar | Lines | None = None
        quiet = {str(each) for each in self.common_settings.quiet or ()} & {"all", "progress"}
        if self.writes_to_stream and not quiet:
            self._display = Bar() if Bar.fits_terminal() else Lines()
        self._executing = self._up_to_date = self._failed = self._ended = False

    @property
    def writes_to_stream(self) -> bool:
        """If not, Snakemake prints as it would without this plugin."""
        asked = self.common_settings
        detail = asked.dryrun or asked.verbose or asked.printshellcmds or asked.debug_dag
        return not (detail or self._options.verbose)

    def emit(self, record: logging.LogRecord) -> None:
        """Follow one of Snakemake's messages, and show it if it matters."""
        self._follow(record)
        if self.writes_to_stream and self._matters(record):
            print(self.format(record), file=sys.stderr)

    def close(self) -> None:
        """End the display, and say where the results are. Python calls this again at exit."""
        if not self._ended and not self.common_settings.dryrun:
            self._ended = True
            if self._display:
                self._display.close()
            for line in self._last_words():
                print(line, file=sys.stderr)
        super().close()

    @property
    def _options(self) -> Any:
        return self.settings

    def _follow(self, record: Any) -> None:
        self._failed |= record.levelno >= logging.ERROR
        self._up_to_date |= record.getMessage().startswith(_UP_TO_DATE)
        match getattr(record, "event", None):
            case LogEvent.WORKFLOW_STARTED:
                self._executing = True
            case LogEvent.RUN_INFO if hasattr(record, "stats"):
                jobs = {rule: count for rule, count in record.stats.items() if rule != "total"}
                self._forecast = Forecast(jobs)
            case LogEvent.JOB_INFO if self._forecast:
                self._forecast.start(record.jobid, record.rule_name, record.created)
            case LogEvent.JOB_FINISHED if self._forecast:
                self._forecast.finish(record.job_id, record.created)
            case LogEvent.JOB_ERROR if self._forecast:
                self._forecast.fail(record.jobid)
        if self._display and self._forecast and self._forecast.begun:
            self._display.update(self._forecast)

    def _matters(self, record: logging.LogRecord) -> bool:
        if record.levelno >= logging.WARNING:
            return True
        text = record.getMessage()
        if not self._executing:  # This is the answer to an option such as --list-rules.
            return not text.startswith(_PREAMBLE)
        return text.startswith(_WORTH_SHOWING) or (self._failed and text.startswith(_AFTER_FAILURE))

    def _last_words(self) -> list[str]:
        forecast, page = self._forecast, self._options.page
        if forecast and forecast.done < forecast.total:
            stopped = f"Stopped after {forecast.done} of {forecast.total} jobs."
            return [f"{stopped} The same command resumes the run."] if forecast.begun else []
        if forecast:
            lines = [f"Finished {forecast.total} jobs in {duration_text(forecast.duration)}."]
        elif self._up_to_date:
            lines = ["Everything is up to date."]
        else:
            return []
        if page:
            lines.append(f"Open {page}" if page.exists() else f"The results are in {page.parent}")
        return lines if self.writes_to_stream else lines[1:]
