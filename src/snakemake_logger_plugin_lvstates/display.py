"""Progress as one bar in a terminal, or as a few plain lines anywhere else."""

import math
import os
import sys
import threading
import time
from contextlib import suppress

from tqdm import tqdm

from snakemake_logger_plugin_lvstates.forecast import Forecast, duration_text

PLAIN_LINES = 10
SHORTEST_SILENCE = 10.0
REDRAW_SECONDS = 0.5


def time_left_text(forecast: Forecast) -> str:
    """The time left, no more precisely than it is known."""
    seconds = forecast.seconds_left(time.time())
    if seconds is None:
        return "estimating the time left"
    return f"about {duration_text(10 * max(1, math.ceil(seconds / 10)))} left"


class Lines:
    """A line for each tenth of the jobs, unless they end within seconds of each other."""

    def __init__(self) -> None:
        self._part, self._written = -1, time.monotonic()

    def update(self, forecast: Forecast) -> None:
        """Report progress if it is due."""
        done, total = forecast.done, forecast.total
        part, now = PLAIN_LINES * done // total, time.monotonic()
        if self._part < 0:
            line = f"Running {total} jobs."
        elif self._part < part < PLAIN_LINES and now - self._written >= SHORTEST_SILENCE:
            line = f"{done} of {total} jobs done, {time_left_text(forecast)}."
        else:
            return
        self._part, self._written = part, now
        print(line, file=sys.stderr)

    def close(self) -> None:
        """There is nothing to take down."""


class Bar:
    """A bar on the terminal's last line.

    Jobs inherit the terminal and would print into the bar. So all output passes through a pipe and
    appears above it. The pipe is laid at once, since a logger hears of a job only after it starts.
    """

    @staticmethod
    def fits_terminal() -> bool:
        """Whether standard error is a terminal that can redraw a line."""
        return sys.stderr.isatty() and os.environ.get("TERM") != "dumb"

    def __init__(self) -> None:
        self._originals = {stream: os.dup(stream) for stream in (1, 2) if os.isatty(stream)}
        self._terminal = os.fdopen(os.dup(2), "w", errors="replace")
        source, sink = os.pipe()
        for stream in self._originals:
            os.dup2(sink, stream)
        os.close(sink)
        self._closing = threading.Event()
        self._relay = threading.Thread(target=self._pass_on, args=[source], daemon=True)
        self._relay.start()
        self._drawing: threading.Thread | None = None

    def update(self, forecast: Forecast) -> None:
        """Put up the bar, which from then on redraws itself by the clock."""
        if not self._drawing:
            self._drawing = threading.Thread(target=self._draw, args=[forecast], daemon=True)
            self._drawing.start()

    def close(self) -> None:
        """Remove the bar, and give the terminal back."""
        self._closing.set()
        if self._drawing:
            self._drawing.join()
        sys.stdout.flush()
        sys.stderr.flush()
        for stream, original in self._originals.items():
            os.dup2(original, stream)
            os.close(original)
        self._relay.join(timeout=2)  # A job that is still alive keeps the pipe open.

    def _pass_on(self, source: int) -> None:
        with os.fdopen(source, errors="replace") as output:
            for line in output:
                # The pipe must be drained even if the terminal has gone, or jobs would block.
                with suppress(OSError):
                    tqdm.write(line.rstrip("\n"), file=self._terminal)

    def _draw(self, forecast: Forecast) -> None:
        with tqdm(
            total=forecast.total,
            file=self._terminal,
            bar_format="|{bar:20}| {n} of {total} jobs, {elapsed}{postfix}",
            dynamic_ncols=True,
            leave=False,
        ) as bar:
            while not self._closing.wait(REDRAW_SECONDS):
                bar.n = forecast.done
                rules = ", ".join(forecast.running_rules())
                bar.set_postfix_str(f"{time_left_text(forecast)}  {rules}")
