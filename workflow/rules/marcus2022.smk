# The figures of Marcus, Turner and Bunin (2022).
# `plot_figure` draws Fig. N from the table metrics/marcus2022/figN. A figure with several tables has
# a rule of its own here.


use rule compute_metrics as marcus_fig1 with:
    input:
        summaries=summaries("marcus2022/regular_*", "marcus2022/complete"),
        thresholds="results/{scale}/equilibria/marcus2022/thresholds.parquet",
    output:
        "results/{scale}/metrics/marcus2022/fig1.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig1.log",
    localrule: True
    params:
        function=function("papers.marcus2022.tables.fig1"),
        size=setting("marcus2022.size"),


rule settle_example_network:
    """Settle one small network at each strength, for panel A of Fig. 1."""
    output:
        "results/{scale}/metrics/marcus2022/fig1_networks.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig1_networks.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=500,
        login_jobs=1,
    params:
        network_size=setting("marcus2022.fig1.size"),
        shown=setting("marcus2022.fig1.alphas"),
        migration=setting("marcus2022.migration"),
        seed=setting("seed"),
        code=source_hash("reproduce.papers.marcus2022.drawings"),
    script:
        "../../scripts/marcus2022/settle_example_network.py"


use rule plot_figure as plot_marcus_fig1 with:
    input:
        table="results/{scale}/metrics/marcus2022/fig1.parquet",
        networks="results/{scale}/metrics/marcus2022/fig1_networks.parquet",
    wildcard_constraints:
        scale="quick|paper|redrawn",
        paper="marcus2022",
        figure="fig1",
    localrule: True


ruleorder: plot_marcus_fig1 > plot_figure


use rule compute_metrics as marcus_fig2 with:
    input:
        summaries=summaries("marcus2022/regular_*"),
    output:
        "results/{scale}/metrics/marcus2022/fig2.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig2.log",
    localrule: True
    params:
        function=function("papers.marcus2022.tables.diversity"),
        size=setting("marcus2022.size"),


use rule compute_metrics as marcus_fig2_ranks with:
    input:
        graphs=graphs("marcus2022/regular_*"),
        runs=first_runs("marcus2022/regular_*"),
    output:
        "results/{scale}/metrics/marcus2022/fig2_ranks.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig2_ranks.log",
    localrule: True
    params:
        function=function("papers.marcus2022.tables.fig2_ranks"),
        size=setting("marcus2022.size"),
        shown=setting("marcus2022.fig2.alphas"),
        around_pairs=setting("marcus2022.fig2.around_pairs"),
        around_fours=setting("marcus2022.fig2.around_fours"),


use rule compute_metrics as marcus_fig2_chains with:
    input:
        [],
    output:
        "results/{scale}/metrics/marcus2022/fig2_chains.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig2_chains.log",
    localrule: True
    params:
        function=function("papers.marcus2022.drawings.fig2"),
        around_pairs=setting("marcus2022.fig2.around_pairs"),
        around_fours=setting("marcus2022.fig2.around_fours"),


use rule plot_figure as plot_marcus_fig2 with:
    input:
        table="results/{scale}/metrics/marcus2022/fig2.parquet",
        ranks="results/{scale}/metrics/marcus2022/fig2_ranks.parquet",
        chains="results/{scale}/metrics/marcus2022/fig2_chains.parquet",
    wildcard_constraints:
        scale="quick|paper|redrawn",
        paper="marcus2022",
        figure="fig2",
    localrule: True


ruleorder: plot_marcus_fig2 > plot_figure


use rule compute_metrics as marcus_fig3_unique with:
    input:
        limits="results/{scale}/equilibria/marcus2022/limits.parquet",
    output:
        "results/{scale}/metrics/marcus2022/fig3_unique.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig3_unique.log",
    localrule: True
    params:
        function=function("papers.marcus2022.tables.fig3_unique"),
        sizes=setting("marcus2022.sizes"),
        alphas=setting("marcus2022.fig3.alphas"),


use rule compute_metrics as marcus_fig3_largest with:
    input:
        summaries=summaries("marcus2022/regular_scaling"),
        thresholds="results/{scale}/equilibria/marcus2022/thresholds.parquet",
    output:
        "results/{scale}/metrics/marcus2022/fig3_largest.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig3_largest.log",
    localrule: True
    params:
        function=function("papers.marcus2022.tables.fig3_largest"),


use rule plot_figure as plot_marcus_fig3 with:
    input:
        unique="results/{scale}/metrics/marcus2022/fig3_unique.parquet",
        largest="results/{scale}/metrics/marcus2022/fig3_largest.parquet",
    wildcard_constraints:
        scale="quick|paper|redrawn",
        paper="marcus2022",
        figure="fig3",
    localrule: True


use rule compute_metrics as marcus_fig4 with:
    input:
        summaries=summaries(
            "marcus2022/regular_*",
            "marcus2022/erdos_renyi_*",
            "marcus2022/narrow",
            "marcus2022/broad_*",
        ),
    output:
        "results/{scale}/metrics/marcus2022/fig4.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig4.log",
    localrule: True
    params:
        function=function("papers.marcus2022.tables.diversity"),
        size=setting("marcus2022.size"),


AVERAGED["marcus2022/fig4_scaling"] = ["marcus2022/broad_scaling"]


use rule plot_figure as plot_marcus_fig4 with:
    input:
        table="results/{scale}/metrics/marcus2022/fig4.parquet",
        scaling="results/{scale}/metrics/marcus2022/fig4_scaling.parquet",
    wildcard_constraints:
        scale="quick|paper|redrawn",
        paper="marcus2022",
        figure="fig4",
    localrule: True


ruleorder: plot_marcus_fig4 > plot_figure


use rule compute_metrics as marcus_fig5 with:
    input:
        breakups="results/{scale}/equilibria/marcus2022/breakups.parquet",
    output:
        "results/{scale}/metrics/marcus2022/fig5.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig5.log",
    localrule: True
    params:
        function=function("papers.marcus2022.drawings.fig5"),


use rule compute_metrics as marcus_fig6 with:
    input:
        graphs=graphs("marcus2022/regular_scaling"),
        runs=first_runs("marcus2022/regular_scaling"),
    output:
        "results/{scale}/metrics/marcus2022/fig6.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig6.log",
    localrule: True
    params:
        function=function("papers.marcus2022.drawings.fig6"),
        size=setting("marcus2022.largest_size"),
        shown=setting("marcus2022.fig6.alphas"),
        radius=setting("marcus2022.fig6.radius"),


use rule compute_metrics as marcus_fig7_histogram with:
    input:
        trees="results/{scale}/equilibria/marcus2022/trees.parquet",
    output:
        "results/{scale}/metrics/marcus2022/fig7_histogram.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig7_histogram.log",
    localrule: True
    params:
        function=function("papers.marcus2022.tables.fig7_histogram"),
        tree_size=setting("marcus2022.trees.size"),


use rule compute_metrics as marcus_fig7 with:
    input:
        summaries=summaries("marcus2022/tree_jump"),
    output:
        "results/{scale}/metrics/marcus2022/fig7.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig7.log",
    localrule: True
    params:
        function=function("papers.marcus2022.tables.diversity"),
        size=setting("marcus2022.size"),


use rule compute_metrics as marcus_fig7_tree with:
    input:
        [],
    output:
        "results/{scale}/metrics/marcus2022/fig7_tree.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig7_tree.log",
    localrule: True
    params:
        function=function("papers.marcus2022.drawings.fig7"),


use rule plot_figure as plot_marcus_fig7 with:
    input:
        histogram="results/{scale}/metrics/marcus2022/fig7_histogram.parquet",
        table="results/{scale}/metrics/marcus2022/fig7.parquet",
        tree="results/{scale}/metrics/marcus2022/fig7_tree.parquet",
    wildcard_constraints:
        scale="quick|paper|redrawn",
        paper="marcus2022",
        figure="fig7",
    localrule: True


ruleorder: plot_marcus_fig7 > plot_figure


rule solve_example_trees:
    """Find the stable states of the four trees of Fig. 8."""
    output:
        "results/{scale}/metrics/marcus2022/fig8.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig8.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=500,
        login_jobs=1,
    params:
        alpha=setting("marcus2022.fig8.alpha"),
        code=source_hash("reproduce.papers.marcus2022.drawings"),
    script:
        "../../scripts/marcus2022/solve_example_trees.py"


use rule compute_metrics as marcus_fig9 with:
    input:
        summaries=summaries("marcus2022/regular_scaling"),
    output:
        "results/{scale}/metrics/marcus2022/fig9.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig9.log",
    localrule: True
    params:
        function=function("papers.marcus2022.tables.fig9"),
        around_cycle=setting("marcus2022.fig9.around_cycle"),
        around_invasion=setting("marcus2022.fig9.around_invasion"),


use rule compute_metrics as marcus_fig9_networks with:
    input:
        [],
    output:
        "results/{scale}/metrics/marcus2022/fig9_networks.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig9_networks.log",
    localrule: True
    params:
        function=function("papers.marcus2022.drawings.fig9"),


use rule plot_figure as plot_marcus_fig9 with:
    input:
        table="results/{scale}/metrics/marcus2022/fig9.parquet",
        networks="results/{scale}/metrics/marcus2022/fig9_networks.parquet",
    wildcard_constraints:
        scale="quick|paper|redrawn",
        paper="marcus2022",
        figure="fig9",
    localrule: True


ruleorder: plot_marcus_fig9 > plot_figure


AVERAGED["marcus2022/fig10"] = ["marcus2022/erdos_renyi_scaling", "marcus2022/broad_scaling"]


use rule compute_metrics as marcus_fig11 with:
    input:
        thresholds="results/{scale}/equilibria/marcus2022/thresholds.parquet",
        sites="results/{scale}/equilibria/marcus2022/sites.parquet",
        regular=summaries("marcus2022/regular_scaling"),
        broad=summaries("marcus2022/broad_scaling"),
    output:
        "results/{scale}/metrics/marcus2022/fig11.parquet",
    log:
        "results/{scale}/logs/metrics/marcus2022/fig11.log",
    localrule: True
    params:
        function=function("papers.marcus2022.tables.fig11"),


FIGURE_TABLES["marcus2022"] = """
    fig1 fig1_networks fig2 fig2_ranks fig2_chains fig3_unique fig3_largest fig4 fig4_scaling fig5
    fig6 fig7_histogram fig7 fig7_tree fig8 fig9 fig9_networks fig10 fig11
    """.split()
