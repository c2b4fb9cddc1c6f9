# Fried, Shnerb and Kessler (2017). `plot_figure` draws Fig. N from the table metrics/fried2017/figN.
# Figs 4 and 6 count the states of random matrices, and the others evaluate formulas.


use rule compute_metrics as fried_fig1 with:
    input:
        [],
    output:
        "results/{scale}/metrics/fried2017/fig1.parquet",
    log:
        "results/{scale}/logs/metrics/fried2017/fig1.log",
    localrule: True
    params:
        function=function("papers.fried2017.tables.fig1"),
        alphas=setting("fried2017.fig1.alphas"),


use rule compute_metrics as fried_fig2 with:
    input:
        [],
    output:
        "results/{scale}/metrics/fried2017/fig2.parquet",
    log:
        "results/{scale}/logs/metrics/fried2017/fig2.log",
    localrule: True
    params:
        function=function("papers.fried2017.tables.fig2"),
        alphas=setting("fried2017.fig2.alphas"),


use rule compute_metrics as fried_fig3 with:
    input:
        [],
    output:
        "results/{scale}/metrics/fried2017/fig3.parquet",
    log:
        "results/{scale}/logs/metrics/fried2017/fig3.log",
    localrule: True
    params:
        function=function("papers.fried2017.tables.fig3"),
        sizes=setting("fried2017.fig3.sizes"),


use rule compute_metrics as fried_fig4 with:
    input:
        counts=batches("equilibria", "fried2017/symmetric"),
    output:
        "results/{scale}/metrics/fried2017/fig4.parquet",
    log:
        "results/{scale}/logs/metrics/fried2017/fig4.log",
    localrule: True
    params:
        function=function("papers.fried2017.tables.gamma_curve"),


use rule compute_metrics as fried_fig5 with:
    input:
        [],
    output:
        "results/{scale}/metrics/fried2017/fig5.parquet",
    log:
        "results/{scale}/logs/metrics/fried2017/fig5.log",
    localrule: True
    params:
        function=function("papers.fried2017.tables.fig5"),
        size=setting("fried2017.fig5.size"),
        marked_sizes=setting("fried2017.fig5.marked_sizes"),


use rule compute_metrics as fried_fig6 with:
    input:
        counts=batches("equilibria", "fried2017/asymmetric"),
    output:
        "results/{scale}/metrics/fried2017/fig6.parquet",
    log:
        "results/{scale}/logs/metrics/fried2017/fig6.log",
    localrule: True
    params:
        function=function("papers.fried2017.tables.gamma_curve"),


use rule compute_metrics as fried_fig7 with:
    input:
        [],
    output:
        "results/{scale}/metrics/fried2017/fig7.parquet",
    log:
        "results/{scale}/logs/metrics/fried2017/fig7.log",
    localrule: True
    params:
        function=function("papers.fried2017.tables.fig7"),
        eta=setting("fried2017.fig7.eta"),
        alphas=setting("fried2017.fig7.alphas"),


use rule compute_metrics as fried_fig8 with:
    input:
        [],
    output:
        "results/{scale}/metrics/fried2017/fig8.parquet",
    log:
        "results/{scale}/logs/metrics/fried2017/fig8.log",
    localrule: True
    params:
        function=function("papers.fried2017.tables.fig8"),
        size=setting("fried2017.fig8.size"),
        alphas=setting("fried2017.fig8.alphas"),
        etas=setting("fried2017.fig8.etas"),


use rule compute_metrics as fried_fig9 with:
    input:
        [],
    output:
        "results/{scale}/metrics/fried2017/fig9.parquet",
    log:
        "results/{scale}/logs/metrics/fried2017/fig9.log",
    localrule: True
    params:
        function=function("papers.fried2017.tables.fig9"),
        eta=setting("fried2017.fig9.eta"),
        sizes=setting("fried2017.fig9.sizes"),
        ps=setting("fried2017.fig9.ps"),


use rule compute_metrics as fried_limits with:
    input:
        [],
    output:
        "results/{scale}/metrics/fried2017/limits.parquet",
    log:
        "results/{scale}/logs/metrics/fried2017/limits.log",
    localrule: True
    params:
        function=function("papers.fried2017.tables.check_limits"),


use rule compute_metrics as fried_asymptotics with:
    input:
        [],
    output:
        "results/{scale}/metrics/fried2017/asymptotics.parquet",
    log:
        "results/{scale}/logs/metrics/fried2017/asymptotics.log",
    localrule: True
    params:
        function=function("papers.fried2017.asymptotics.check_asymptotics"),


use rule generate_dense_matrices as generate_binomial_matrices with:
    output:
        "results/{scale}/matrices/fried2017/binomial.parquet",
    log:
        "results/{scale}/logs/matrices/fried2017/binomial.log",
    localrule: True
    params:
        points=setting("fried2017.binomial.points"),
        replicates=setting("fried2017.binomial.replicates"),


rule match_cliques:
    """Test whether the stable states of Binomial matrices are their maximal cliques."""
    input:
        matrices="results/{scale}/matrices/fried2017/binomial.parquet",
    output:
        "results/{scale}/equilibria/fried2017/binomial.parquet",
    log:
        "results/{scale}/logs/equilibria/fried2017/binomial.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/fried2017/binomial.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(10),
        group_slots=1,
    params:
        code=source_hash("reproduce.papers.fried2017.experiments"),
    script:
        "../../scripts/fried2017/match_cliques.py"


rule decide_fried_claims:
    """Decide the paper's claims from computed tables."""
    input:
        cliques="results/{scale}/equilibria/fried2017/binomial.parquet",
        limits="results/{scale}/metrics/fried2017/limits.parquet",
        asymptotics="results/{scale}/metrics/fried2017/asymptotics.parquet",
        pools=batches("equilibria", "fried2017/pools"),
        symmetric="results/{scale}/metrics/fried2017/fig4.parquet",
        asymmetric="results/{scale}/metrics/fried2017/fig6.parquet",
        sizes="results/{scale}/metrics/fried2017/fig9.parquet",
    output:
        "results/{scale}/claims/fried2017.parquet",
    log:
        "results/{scale}/logs/claims/fried2017.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=500,
        login_jobs=1,
    params:
        function=function("papers.fried2017.claims.decide"),
    script:
        "../../scripts/decide_claims.py"


FIGURE_TABLES["fried2017"] = [f"fig{number}" for number in range(1, 10)]
OTHER_TABLES["fried2017"] = [
    batches("matrices", "fried2017/*"),
    batches("equilibria", "fried2017/*"),
    "results/{scale}/matrices/fried2017/binomial.parquet",
    "results/{scale}/equilibria/fried2017/binomial.parquet",
    "results/{scale}/metrics/fried2017/limits.parquet",
    "results/{scale}/metrics/fried2017/asymptotics.parquet",
]
