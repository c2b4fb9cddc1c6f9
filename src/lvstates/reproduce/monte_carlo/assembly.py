"""Community assembly on random graphs, as jobs: graphs, settled runs, summaries and curves.

Replicate k is the same graph, with the same starts, at every strength and every sigma. Small jumps
in a curve therefore stand out, and sweeps that differ in their strengths can be joined.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from lvstates.arrays import Booleans, Floats, Integers
from lvstates.community import Community
from lvstates.ensembles import sparse
from lvstates.metrics.components import component_census, largest_component
from lvstates.metrics.diversity import relative_diversity
from lvstates.metrics.uniqueness import state_numbers
from lvstates.reproduce.config_types import GRID, Count, NonNegative, NonNegatives, Section
from lvstates.reproduce.jobs import Job, Stage, batches
from lvstates.reproduce.monte_carlo.curves import summarise
from lvstates.seeds import stream

if TYPE_CHECKING:
    from scipy.sparse import csr_array

GraphKind = Literal["regular", "erdos-renyi", "complete"]
Sizes = Annotated[list[Annotated[Count, Field(ge=2, le=1_000_000)]], *GRID]

ENSEMBLE = ["graph", "degree", "sigma", "size"]
GRAPH = [*ENSEMBLE, "replicate"]
QUANTITIES = ["diversity", "largest_component", "unique"]

# A job holds all graphs of a sweep, all starts of one graph, and all runs of its own graphs.
MAX_LINKS, MAX_ABUNDANCES, MAX_RUNS_ON_A_GRAPH = 10_000_000, 10_000_000, 500_000
# Work is counted in species and links, summed over runs. A job of this much takes about a minute.
WORK_PER_JOB = 18_000_000
# What a run costs beside its species and links, in the same units.
WORK_PER_RUN = 200
JOBS_PER_SUMMARY = 20


class AssemblySweep(Section):
    """One ensemble of graphs, settled from random starts at every size and mean strength.

    `degree` is the number of neighbours, or its mean; a complete graph ignores it. Strengths are
    normal with standard deviation `sigma`. Starts are uniform between 0 and 1.
    """

    graph: GraphKind = "regular"
    degree: NonNegative = 3.0
    sigma: NonNegative = 0.0
    sizes: Sizes
    alphas: NonNegatives
    graphs: Count
    starts: Count
    migration: NonNegative = 1e-10

    @model_validator(mode="after")
    def _can_be_run(self) -> Self:
        for size in self.sizes:
            if self.graph == "regular":
                sparse.require_regular(size, self.degree)
            elif self.graph == "erdos-renyi":
                sparse.require_degree(size, self.degree)
        runs = self.starts * len(self.alphas) * len(self.sizes)
        for what, count, most in (
            ("species and links in all graphs", self.graphs * self._bulk(), MAX_LINKS),
            ("starts times size", self.starts * self.sizes[-1], MAX_ABUNDANCES),
            ("starts times alphas times sizes", runs, MAX_RUNS_ON_A_GRAPH),
        ):
            if count > most:
                raise ValueError(f"{what} come to {count:,}; the most is {most:,}")
        return self

    def graphs_per_job(self) -> int:
        """The size of equal batches of replicates that each take a minute or less."""
        work = (self._bulk() + WORK_PER_RUN * len(self.sizes)) * self.starts * len(self.alphas)
        jobs = -(-self.graphs * work // WORK_PER_JOB)
        return -(-self.graphs // jobs)

    def _bulk(self) -> int:
        """The species and links of one graph of each size."""
        complete = self.graph == "complete"
        return sum(int(n + n * (n - 1 if complete else self.degree) / 2) for n in self.sizes)


class Assembly(NamedTuple):
    """The jobs of `draw_graphs`, `settle_graphs` and `summarise_runs`. Each list is one table."""

    graphs: list[Job]
    runs: list[Job]
    summaries: list[Job]


class Web(NamedTuple):
    """A stored graph: its links, and how far the strength of each lies from the mean."""

    size: int
    links: Integers
    offsets: Floats

    def community(self, alpha: float) -> Community:
        """The community on this graph at mean strength `alpha`."""
        return Community(sparse.competition_matrix(self.size, self.links, alpha + self.offsets))


def plan_sweep(name: str, sweep: AssemblySweep, seed: int) -> Job:
    """The job of the table metrics/`name`, which `assembly_curves` describes."""
    summaries = plan_assembly(name, sweep, seed).summaries
    return Job(Stage.METRICS, name, assembly_curves, summaries=summaries)


def plan_assembly(name: str, sweep: AssemblySweep, seed: int) -> Assembly:
    """The jobs that simulate `sweep` and reduce it to a row for each graph and strength."""
    ensemble = sweep.model_dump(include={"graph", "degree", "sigma", "sizes"})
    graphs = Job(Stage.MATRICES, name, draw_graphs, **ensemble, graphs=sweep.graphs, seed=seed)
    protocol = sweep.model_dump(include={"alphas", "starts", "migration"})
    protocol |= {"graphs": graphs, "seed": seed}
    runs = [
        Job(Stage.DYNAMICS, f"{name}/{k}", settle_graphs, replicates=replicates, **protocol)
        for k, replicates in enumerate(batches(sweep.graphs, sweep.graphs_per_job()))
    ]
    groups = [[runs[k] for k in group] for group in batches(len(runs), JOBS_PER_SUMMARY)]
    summaries = [
        Job(Stage.EQUILIBRIA, f"{name}/{k}", summarise_runs, graphs=graphs, runs=group)
        for k, group in enumerate(groups)
    ]
    return Assembly([graphs], runs, summaries)


def random_graph(graph: str, size: int, degree: float, replicate: int, seed: int) -> "csr_array":
    """The adjacency matrix of one replicate of an ensemble."""
    if graph == "complete":
        return sparse.complete_graph(size)
    rng = _stream(seed, "links", graph, size, degree, replicate)
    if graph == "regular":
        return sparse.regular_graph(size, int(degree), rng)
    return sparse.erdos_renyi_graph(size, degree, rng)


def draw_graphs(
    graph: str, degree: float, sigma: float, sizes: list[int], graphs: int, seed: int
) -> pd.DataFrame:
    """A row for each size and replicate, with its `links` pair by pair and their `offsets`."""
    rows = []
    for size in sizes:
        neighbours = float(size - 1 if graph == "complete" else degree)
        for replicate in range(graphs):
            links = sparse.links_of(random_graph(graph, size, neighbours, replicate, seed))
            rng = _stream(seed, "strengths", graph, size, neighbours, replicate)
            offsets = sparse.normal_offsets(len(links), sigma, rng)
            rows.append((graph, neighbours, float(sigma), size, replicate, links.ravel(), offsets))
    return pd.DataFrame(rows, columns=[*GRAPH, "links", "offsets"])


def settle_graphs(
    graphs: pd.DataFrame,
    replicates: list[int],
    alphas: list[float],
    starts: int,
    migration: float,
    seed: int,
) -> pd.DataFrame:
    """A row for each run, with its `status`, its `time` and a bit for each species `present`.

    The species of a settled run fix its abundances, so these are not stored.
    """
    from lvstates.dynamics.settling import settle

    rows = []
    for key, web in webs(graphs[graphs["replicate"].isin(replicates)]).items():
        graph, degree, _, size, replicate = key
        points = 1 - _stream(seed, "starts", graph, size, degree, replicate).random((starts, size))
        for alpha in alphas:
            ends = settle(web.community(alpha), points, migration)
            bits = map(bytes, np.packbits(ends.abundances > 0, axis=1))
            outcomes = zip(range(starts), ends.status.tolist(), ends.time, bits, strict=True)
            rows += [(*key, float(alpha), *outcome) for outcome in outcomes]
    return pd.DataFrame(rows, columns=[*GRAPH, "alpha", "start", "status", "time", "present"])


def summarise_runs(graphs: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """A row for each graph and strength: its `runs`, how many are `unsettled`, and their states.

    `diversity` and `largest_component` are shares of the pool, and `singles_and_pairs` is a share
    of the components; all are means over the settled runs. `states` counts the distinct ones, and
    `unique` is 1 if they agree. What too few runs settled to measure is NaN.
    """
    rows = [
        point | {"runs": count, "unsettled": count - len(supports)} | _describe(web, supports)
        for point, web, count, supports in settled_states(graphs, runs)
    ]
    return pd.DataFrame(rows)


def assembly_curves(summaries: pd.DataFrame) -> pd.DataFrame:
    """`assembly_curve` for each `quantity` of `QUANTITIES`."""
    curves = [assembly_curve(summaries, quantity) for quantity in QUANTITIES]
    return pd.concat(curves, ignore_index=True)


def assembly_curve(summaries: pd.DataFrame, quantity: str) -> pd.DataFrame:
    """`mean`, `sem` and `samples` over graphs, with all `runs` and the `unsettled` among them."""
    by = [*ENSEMBLE, "alpha"]
    counts = summaries.groupby(by)[["runs", "unsettled"]].sum()
    return summarise(summaries, by, quantity).join(counts, on=by).assign(quantity=quantity)


def webs(graphs: pd.DataFrame) -> dict[tuple[Any, ...], Web]:
    """The graphs of a table from `draw_graphs`, under their values of `GRAPH`."""
    keys = graphs[GRAPH].itertuples(index=False, name=None)
    found = zip(keys, graphs["size"], graphs["links"], graphs["offsets"], strict=True)
    return {key: Web(size, links.reshape(-1, 2), offsets) for key, size, links, offsets in found}


def settled_states(
    graphs: pd.DataFrame, runs: pd.DataFrame
) -> Iterator[tuple[dict[str, Any], Web, int, Booleans]]:
    """For each graph and strength: its parameters, its web, its runs, and the settled supports."""
    by_key, by = webs(graphs), [*GRAPH, "alpha"]
    present, settled = runs["present"].to_numpy(), (runs["status"] == "settled").to_numpy()
    for key, rows in sorted(runs.groupby(by).indices.items()):
        web = by_key[key[:-1]]
        packed = np.frombuffer(b"".join(present[rows[settled[rows]]]), np.uint8)
        bits = np.unpackbits(packed.reshape(-1, (web.size + 7) // 8), axis=1)[:, : web.size]
        yield dict(zip(by, key, strict=True)), web, len(rows), bits.astype(bool)


def _describe(web: Web, supports: Booleans) -> dict[str, float]:
    if not len(supports):
        return {"states": 0} | dict.fromkeys([*QUANTITIES, "singles_and_pairs"], np.nan)
    states = 1 + max(state_numbers(supports))
    census = component_census(web.links, supports)
    return {
        "states": states,
        "diversity": relative_diversity(supports).mean(),
        "largest_component": largest_component(census).mean() / web.size,
        "unique": float(states == 1) if len(supports) > 1 else np.nan,
        "singles_and_pairs": census[:, 1:3].sum() / census.sum(),
    }


def _stream(
    seed: int, purpose: str, graph: str, size: int, degree: float, replicate: int
) -> np.random.Generator:
    return stream(seed, f"{purpose} of {graph} size={size} degree={float(degree)}", replicate)
