# Three questions that the papers left open. They test no published statement, so have no claims.
# `plot_figure` draws Fig. N from the table metrics/extensions/figN. A figure with several tables has
# a rule of its own here.


use rule compute_metrics as extension_fig1_curves with:
    input:
        counts=batches("equilibria", "extensions/*symmetric", "extensions/mixed"),
    output:
        "results/{scale}/metrics/extensions/fig1_curves.parquet",
    log:
        "results/{scale}/logs/metrics/extensions/fig1_curves.log",
    localrule: True
    params:
        function=function("papers.extensions.tables.log_counts"),


use rule compute_metrics as extension_fig1_slopes with:
    input:
        curves="results/{scale}/metrics/extensions/fig1_curves.parquet",
    output:
        "results/{scale}/metrics/extensions/fig1_slopes.parquet",
    log:
        "results/{scale}/logs/metrics/extensions/fig1_slopes.log",
    localrule: True
    params:
        function=function("papers.extensions.tables.slopes"),
        alpha=setting("extensions.fig1.alpha"),
        fit_from=setting("extensions.fig1.fit_from"),


use rule plot_figure as plot_extension_fig1 with:
    input:
        curves="results/{scale}/metrics/extensions/fig1_curves.parquet",
        slopes="results/{scale}/metrics/extensions/fig1_slopes.parquet",
    wildcard_constraints:
        scale="quick|paper|redrawn",
        paper="extensions",
        figure="fig1",
    localrule: True


rule census_basins:
    """Enumerate every state of some graphs, and count the runs that reached each."""
    input:
        graphs="results/{scale}/matrices/{experiment}.parquet",
        runs=runs_of_census,
    output:
        "results/{scale}/equilibria/{experiment}/{batch}.parquet",
    log:
        "results/{scale}/logs/equilibria/{experiment}/{batch}.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/{experiment}/{batch}.tsv"
    wildcard_constraints:
        experiment=r"extensions/regular\d+",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(10),
        group_slots=1,
    params:
        replicates=graphs_of_census,
        code=source_hash("reproduce.papers.extensions.experiments"),
    script:
        "../../scripts/extensions/census_basins.py"


use rule compute_metrics as extension_fig2_diversity with:
    input:
        census=all_censuses,
    output:
        "results/{scale}/metrics/extensions/fig2_diversity.parquet",
    log:
        "results/{scale}/logs/metrics/extensions/fig2_diversity.log",
    localrule: True
    params:
        function=function("papers.extensions.tables.diversity_curves"),


use rule compute_metrics as extension_fig2_basins with:
    input:
        census=all_censuses,
    output:
        "results/{scale}/metrics/extensions/fig2_basins.parquet",
    log:
        "results/{scale}/logs/metrics/extensions/fig2_basins.log",
    localrule: True
    params:
        function=function("papers.extensions.tables.basin_curves"),
        size=setting("extensions.fig2.shown_size"),
        alphas=setting("extensions.fig2.basin_alphas"),


use rule plot_figure as plot_extension_fig2 with:
    input:
        diversity="results/{scale}/metrics/extensions/fig2_diversity.parquet",
        basins="results/{scale}/metrics/extensions/fig2_basins.parquet",
    wildcard_constraints:
        scale="quick|paper|redrawn",
        paper="extensions",
        figure="fig2",
    localrule: True


rule measure_drift:
    """Average each history over its second half, and measure how much it still changes."""
    input:
        histories=in_group,
    output:
        "results/{scale}/equilibria/{experiment}/saturated_{group}.parquet",
    log:
        "results/{scale}/logs/equilibria/{experiment}/saturated_{group}.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/{experiment}/saturated_{group}.tsv"
    wildcard_constraints:
        experiment="extensions",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(5),
        group_slots=1,
    params:
        code=source_hash("reproduce.papers.extensions.experiments"),
    script:
        "../../scripts/extensions/measure_drift.py"


use rule compute_metrics as extension_fig3 with:
    input:
        saturated=saturated("extensions"),
    output:
        "results/{scale}/metrics/extensions/fig3.parquet",
    log:
        "results/{scale}/logs/metrics/extensions/fig3.log",
    localrule: True
    params:
        function=function("papers.extensions.tables.sensitivity_curves"),
        base_threshold=setting("extensions.fig3.base_threshold"),
        base_interval=setting("extensions.fig3.base_interval"),


FIGURE_TABLES["extensions"] = [
    "fig1_curves",
    "fig1_slopes",
    "fig2_diversity",
    "fig2_basins",
    "fig3",
]
OTHER_TABLES["extensions"] = [
    batches("matrices", "extensions/*symmetric", "extensions/mixed"),
    batches("equilibria", "extensions/*symmetric", "extensions/mixed"),
    graphs("extensions/regular*"),
    batches("dynamics", "extensions/regular*", "extensions"),
    all_censuses,
    saturated("extensions"),
]
