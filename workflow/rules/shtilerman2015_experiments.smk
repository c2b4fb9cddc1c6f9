# Computations that only Shtilerman, Kessler and Shnerb (2015) need, on the histories that
# `evolve_histories` makes.


use rule average_histories as average_fig3_histories with:
    input:
        histories=histories_in_group("fig3"),
    output:
        "results/{scale}/equilibria/shtilerman2015/saturated_{group}.parquet",
    log:
        "results/{scale}/logs/equilibria/shtilerman2015/saturated_{group}.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/shtilerman2015/saturated_{group}.tsv"


rule measure_histories:
    """Let each history's last community come to rest, and measure how its relatives compete."""
    input:
        histories=histories_in_group(),
    output:
        "results/{scale}/equilibria/shtilerman2015/measure_histories_{group}.parquet",
    log:
        "results/{scale}/logs/equilibria/shtilerman2015/measure_histories_{group}.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/shtilerman2015/measure_histories_{group}.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(5),
        group_slots=1,
    params:
        cluster_gap=setting("shtilerman2015.cluster_gap"),
        tolerance=setting("shtilerman2015.equilibrium.tolerance"),
        horizon=setting("shtilerman2015.equilibrium.horizon"),
        code=source_hash("reproduce.papers.shtilerman2015.experiments"),
    script:
        "../../scripts/shtilerman2015/measure_histories.py"


rule measure_structure:
    """Measure in each history the features that Figs 2f, 5a and 6 show of one."""
    input:
        histories=histories_in_group(),
    output:
        "results/{scale}/equilibria/shtilerman2015/measure_structure_{group}.parquet",
    log:
        "results/{scale}/logs/equilibria/shtilerman2015/measure_structure_{group}.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/shtilerman2015/measure_structure_{group}.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(5),
        group_slots=1,
    params:
        cluster_gap=setting("shtilerman2015.cluster_gap"),
        code=source_hash("reproduce.papers.shtilerman2015.experiments"),
    script:
        "../../scripts/shtilerman2015/measure_structure.py"


rule shuffle_histories:
    """Shuffle each last matrix at the h of Fig. 2, and count its survivors and modules."""
    input:
        histories=histories_in_group("fig2"),
    output:
        "results/{scale}/equilibria/shtilerman2015/shuffle_histories_{group}.parquet",
    log:
        "results/{scale}/logs/equilibria/shtilerman2015/shuffle_histories_{group}.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/shtilerman2015/shuffle_histories_{group}.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(5),
        group_slots=1,
    params:
        shuffles=setting("shtilerman2015.shuffles"),
        seed=setting("seed"),
        tolerance=setting("shtilerman2015.equilibrium.tolerance"),
        horizon=setting("shtilerman2015.equilibrium.horizon"),
        code=source_hash("reproduce.papers.shtilerman2015.experiments"),
    script:
        "../../scripts/shtilerman2015/shuffle_histories.py"


rule time_relaxations:
    """Evolve the histories of Fig. 7, and time the return to equilibrium along each."""
    output:
        "results/{scale}/dynamics/shtilerman2015/relaxations_{batch}.parquet",
    log:
        "results/{scale}/logs/dynamics/shtilerman2015/relaxations_{batch}.log",
    benchmark:
        "results/{scale}/benchmarks/dynamics/shtilerman2015/relaxations_{batch}.tsv"
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1000),
        runtime=per_attempt(10),
        group_slots=1,
    params:
        runs=lambda wildcards: part(relaxation_batches(wildcards), wildcards.batch),
        measurements=setting("shtilerman2015.fig7.measurements"),
        seed=setting("seed"),
        tolerance=setting("shtilerman2015.equilibrium.tolerance"),
        horizon=setting("shtilerman2015.equilibrium.horizon"),
        code=source_hash("reproduce.papers.shtilerman2015.experiments"),
    script:
        "../../scripts/shtilerman2015/time_relaxations.py"


rule evolve_variant:
    """Evolve histories in which a daughter competes less with a random species."""
    output:
        "results/{scale}/dynamics/shtilerman2015/variant.parquet",
    log:
        "results/{scale}/logs/dynamics/shtilerman2015/variant.log",
    benchmark:
        "results/{scale}/benchmarks/dynamics/shtilerman2015/variant.tsv"
    priority: 1
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1000),
        runtime=per_attempt(10),
        group_slots=1,
    params:
        runs=setting("shtilerman2015.variant_runs"),
        seed=setting("seed"),
        code=source_hash("reproduce.papers.shtilerman2015.experiments"),
    script:
        "../../scripts/shtilerman2015/evolve_variant.py"
