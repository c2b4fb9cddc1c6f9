# Shtilerman, Kessler and Shnerb (2015).
# `plot_figure` draws Fig. N from the table metrics/shtilerman2015/figN. A figure with several tables has
# a rule of its own here.


use rule compute_metrics as shtilerman_fig1 with:
    input:
        histories=first_histories("fig1"),
    output:
        "results/{scale}/metrics/shtilerman2015/fig1.parquet",
    log:
        "results/{scale}/logs/metrics/shtilerman2015/fig1.log",
    localrule: True
    params:
        function=function("papers.shtilerman2015.tables.fig1"),
        shown_speciations=setting("shtilerman2015.fig1.speciations"),


use rule compute_metrics as shtilerman_fig2_series with:
    input:
        histories=first_histories("fig2"),
    output:
        "results/{scale}/metrics/shtilerman2015/fig2_series.parquet",
    log:
        "results/{scale}/logs/metrics/shtilerman2015/fig2_series.log",
    localrule: True
    params:
        function=function("papers.shtilerman2015.tables.fig2_series"),


use rule compute_metrics as shtilerman_fig2_matrix with:
    input:
        histories=first_histories("fig2"),
    output:
        "results/{scale}/metrics/shtilerman2015/fig2_matrix.parquet",
    log:
        "results/{scale}/logs/metrics/shtilerman2015/fig2_matrix.log",
    localrule: True
    params:
        function=function("papers.shtilerman2015.tables.fig2_matrix"),
        seed=setting("seed"),


use rule compute_metrics as shtilerman_fig2_histogram with:
    input:
        matrix="results/{scale}/metrics/shtilerman2015/fig2_matrix.parquet",
    output:
        "results/{scale}/metrics/shtilerman2015/fig2_histogram.parquet",
    log:
        "results/{scale}/logs/metrics/shtilerman2015/fig2_histogram.log",
    localrule: True
    params:
        function=function("papers.shtilerman2015.tables.fig2_histogram"),


use rule plot_figure as plot_shtilerman_fig2 with:
    input:
        series="results/{scale}/metrics/shtilerman2015/fig2_series.parquet",
        matrix="results/{scale}/metrics/shtilerman2015/fig2_matrix.parquet",
        histogram="results/{scale}/metrics/shtilerman2015/fig2_histogram.parquet",
    wildcard_constraints:
        scale="quick|paper|redrawn",
        paper="shtilerman2015",
        figure="fig2",
    localrule: True


use rule compute_metrics as shtilerman_fig3 with:
    input:
        saturated=history_groups("saturated", "fig3"),
    output:
        "results/{scale}/metrics/shtilerman2015/fig3.parquet",
    log:
        "results/{scale}/logs/metrics/shtilerman2015/fig3.log",
    localrule: True
    params:
        function=function("papers.shtilerman2015.tables.fig3"),


use rule compute_metrics as shtilerman_fig4 with:
    input:
        histories=first_histories("fig4"),
    output:
        "results/{scale}/metrics/shtilerman2015/fig4.parquet",
    log:
        "results/{scale}/logs/metrics/shtilerman2015/fig4.log",
    localrule: True
    params:
        function=function("papers.shtilerman2015.tables.fig4"),
        cluster_gap=setting("shtilerman2015.cluster_gap"),


use rule compute_metrics as shtilerman_fig5_tree with:
    input:
        histories=first_histories("fig5"),
    output:
        "results/{scale}/metrics/shtilerman2015/fig5_tree.parquet",
    log:
        "results/{scale}/logs/metrics/shtilerman2015/fig5_tree.log",
    localrule: True
    params:
        function=function("papers.shtilerman2015.tables.fig5_tree"),


use rule compute_metrics as shtilerman_fig5_matrix with:
    input:
        histories=first_histories("fig5"),
    output:
        "results/{scale}/metrics/shtilerman2015/fig5_matrix.parquet",
    log:
        "results/{scale}/logs/metrics/shtilerman2015/fig5_matrix.log",
    localrule: True
    params:
        function=function("papers.shtilerman2015.tables.fig5_matrix"),


use rule plot_figure as plot_shtilerman_fig5 with:
    input:
        tree="results/{scale}/metrics/shtilerman2015/fig5_tree.parquet",
        matrix="results/{scale}/metrics/shtilerman2015/fig5_matrix.parquet",
    wildcard_constraints:
        scale="quick|paper|redrawn",
        paper="shtilerman2015",
        figure="fig5",
    localrule: True


use rule compute_metrics as shtilerman_fig6 with:
    input:
        histories=first_histories("fig6"),
    output:
        "results/{scale}/metrics/shtilerman2015/fig6.parquet",
    log:
        "results/{scale}/logs/metrics/shtilerman2015/fig6.log",
    localrule: True
    params:
        function=function("papers.shtilerman2015.tables.fig6"),
        cluster_gap=setting("shtilerman2015.cluster_gap"),


rule find_reversal:
    """Pick the first history in which stability is not monotonic, for panel b of Fig. 6."""
    input:
        batches=all_histories("fig6"),
    output:
        "results/{scale}/metrics/shtilerman2015/fig6_reversal.parquet",
    log:
        "results/{scale}/logs/metrics/shtilerman2015/fig6_reversal.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        login_jobs=1,
    params:
        cluster_gap=setting("shtilerman2015.cluster_gap"),
        code=source_hash("reproduce.papers.shtilerman2015.tables"),
    script:
        "../../scripts/shtilerman2015/find_reversal.py"


use rule plot_figure as plot_shtilerman_fig6 with:
    input:
        table="results/{scale}/metrics/shtilerman2015/fig6.parquet",
        reversal="results/{scale}/metrics/shtilerman2015/fig6_reversal.parquet",
    wildcard_constraints:
        scale="quick|paper|redrawn",
        paper="shtilerman2015",
        figure="fig6",
    localrule: True


ruleorder: plot_shtilerman_fig6 > plot_figure


use rule compute_metrics as shtilerman_fig7 with:
    input:
        relaxations="results/{scale}/dynamics/shtilerman2015/relaxations_0.parquet",
    output:
        "results/{scale}/metrics/shtilerman2015/fig7.parquet",
    log:
        "results/{scale}/logs/metrics/shtilerman2015/fig7.log",
    localrule: True
    params:
        function=function("papers.shtilerman2015.tables.fig7"),


rule decide_shtilerman_claims:
    """Decide the paper's claims from computed tables."""
    input:
        measures=history_groups("measure_histories"),
        shuffles=history_groups("shuffle_histories", "fig2"),
        structure=history_groups("measure_structure"),
        relaxations=all_relaxations,
        variant="results/{scale}/dynamics/shtilerman2015/variant.parquet",
    output:
        "results/{scale}/claims/shtilerman2015.parquet",
    log:
        "results/{scale}/logs/claims/shtilerman2015.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=500,
        login_jobs=1,
    params:
        function=function("papers.shtilerman2015.claims.decide"),
    script:
        "../../scripts/decide_claims.py"


FIGURE_TABLES["shtilerman2015"] = """
    fig1 fig2_series fig2_matrix fig2_histogram fig3 fig4 fig5_tree fig5_matrix fig6
    fig6_reversal fig7
    """.split()
OTHER_TABLES["shtilerman2015"] = [
    batches("dynamics", "shtilerman2015"),
    all_relaxations,
    "results/{scale}/dynamics/shtilerman2015/variant.parquet",
    history_groups("measure_structure"),
    history_groups("saturated", "fig3"),
    history_groups("measure_histories"),
    history_groups("shuffle_histories", "fig2"),
]
