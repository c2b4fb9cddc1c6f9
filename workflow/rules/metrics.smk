# A table under metrics/ holds exactly what a figure draws. The papers' files derive a rule for each
# from this one. Its `function` is called with the inputs' tables and the other params, by name.
# A derived rule must repeat `localrule`, which Snakemake does not pass on.


rule compute_metrics:
    """Average assembly experiments over their graphs, to curves against the strength."""
    input:
        summaries=lambda wildcards: summaries(*AVERAGED[wildcards.curves]),
    output:
        "results/{scale}/metrics/{curves}.parquet",
    log:
        "results/{scale}/logs/metrics/{curves}.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        login_jobs=1,
    params:
        function=curves_function,
    script:
        "../../scripts/compute_metrics.py"
