# The claims of Marcus, Turner and Bunin (2022), and the tables behind them that no figure draws.


rule decide_marcus_claims:
    """Decide the paper's claims from computed tables."""
    input:
        checks="results/{scale}/equilibria/marcus2022/checks.parquet",
        trees="results/{scale}/equilibria/marcus2022/trees.parquet",
        breakups="results/{scale}/equilibria/marcus2022/breakups.parquet",
        junctions="results/{scale}/equilibria/marcus2022/junctions.parquet",
        small_graphs="results/{scale}/equilibria/marcus2022/small_graphs.parquet",
        triangles="results/{scale}/equilibria/marcus2022/triangles.parquet",
        limits="results/{scale}/equilibria/marcus2022/limits.parquet",
        thresholds="results/{scale}/equilibria/marcus2022/thresholds.parquet",
        regular=summaries("marcus2022/regular_*"),
        erdos_renyi=summaries("marcus2022/erdos_renyi_*"),
        narrow=summaries("marcus2022/narrow"),
        broad=summaries("marcus2022/broad_*"),
        complete=summaries("marcus2022/complete"),
        sides=summaries("marcus2022/sides"),
        small_steps=summaries("marcus2022/small_steps"),
        large_pool=summaries("marcus2022/large_pool"),
        tree_jump=summaries("marcus2022/tree_jump"),
        uniqueness=summaries("marcus2022/uniqueness_*"),
    output:
        "results/{scale}/claims/marcus2022.parquet",
    log:
        "results/{scale}/logs/claims/marcus2022.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=500,
        login_jobs=1,
    params:
        function=function("papers.marcus2022.claims.decide"),
        size=setting("marcus2022.size"),
        sizes=setting("marcus2022.sizes"),
    script:
        "../../scripts/decide_claims.py"


OTHER_TABLES["marcus2022"] = [
    graphs("marcus2022/*"),
    batches("dynamics", "marcus2022/*"),
    summaries("marcus2022/*"),
    "results/{scale}/equilibria/marcus2022/trees.parquet",
    "results/{scale}/equilibria/marcus2022/breakups.parquet",
    "results/{scale}/equilibria/marcus2022/junctions.parquet",
    "results/{scale}/equilibria/marcus2022/small_graphs.parquet",
    "results/{scale}/equilibria/marcus2022/limits.parquet",
    "results/{scale}/equilibria/marcus2022/sites.parquet",
    "results/{scale}/equilibria/marcus2022/thresholds.parquet",
    "results/{scale}/equilibria/marcus2022/triangles.parquet",
    "results/{scale}/equilibria/marcus2022/checks.parquet",
]
