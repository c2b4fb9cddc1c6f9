# Computations that only Marcus, Turner and Bunin (2022) need. The communities on random graphs go
# through the common stages, and `Settings.experiments` in papers/marcus2022/settings.py names them.


rule census_trees:
    """Find the critical strength of every tree up to a size."""
    output:
        "results/{scale}/equilibria/marcus2022/trees.parquet",
    log:
        "results/{scale}/logs/equilibria/marcus2022/trees.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/marcus2022/trees.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(10),
        group_slots=1,
    params:
        tree_size=setting("marcus2022.trees.size"),
        tree_size_at_degree_3=setting("marcus2022.trees.size_at_degree_3"),
        code=source_hash("reproduce.papers.marcus2022.experiments"),
    script:
        "../../scripts/marcus2022/census_trees.py"


rule break_trees:
    """Find how each branched tree with unequal strengths breaks up at its critical strength."""
    output:
        "results/{scale}/equilibria/marcus2022/breakups.parquet",
    log:
        "results/{scale}/logs/equilibria/marcus2022/breakups.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/marcus2022/breakups.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(10),
        group_slots=1,
    params:
        tree_size=setting("marcus2022.emergence.size"),
        sigma=setting("marcus2022.emergence.sigma"),
        draws=setting("marcus2022.emergence.draws"),
        seed=setting("seed"),
        code=source_hash("reproduce.papers.marcus2022.experiments"),
    script:
        "../../scripts/marcus2022/break_trees.py"


rule break_nearly_equal_trees:
    """Find whether it is a junction that vanishes from each tree when its strengths hardly differ."""
    output:
        "results/{scale}/equilibria/marcus2022/junctions.parquet",
    log:
        "results/{scale}/logs/equilibria/marcus2022/junctions.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/marcus2022/junctions.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(10),
        group_slots=1,
    params:
        tree_size=setting("marcus2022.junctions.size"),
        sigma=setting("marcus2022.junctions.sigma"),
        draws=setting("marcus2022.junctions.draws"),
        seed=setting("seed"),
        code=source_hash("reproduce.papers.marcus2022.lemmas"),
    script:
        "../../scripts/marcus2022/break_nearly_equal_trees.py"


rule solve_small_graphs:
    """Find the stable states of every small connected graph, and whether its parts are stable."""
    output:
        "results/{scale}/equilibria/marcus2022/small_graphs.parquet",
    log:
        "results/{scale}/logs/equilibria/marcus2022/small_graphs.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/marcus2022/small_graphs.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(10),
        group_slots=1,
    params:
        graph_size=setting("marcus2022.lemmas.size"),
        alphas=setting("marcus2022.lemmas.alphas"),
        code=source_hash("reproduce.papers.marcus2022.lemmas"),
    script:
        "../../scripts/marcus2022/solve_small_graphs.py"


rule find_stability_limits:
    """Find the strength at which the full community of each regular graph turns unstable."""
    output:
        "results/{scale}/equilibria/marcus2022/limits.parquet",
    log:
        "results/{scale}/logs/equilibria/marcus2022/limits.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/marcus2022/limits.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(10),
        group_slots=1,
    params:
        degrees=[3, 4],
        sizes=setting("marcus2022.limit_sizes"),
        graphs=setting("marcus2022.limit_graphs"),
        seed=setting("seed"),
        code=source_hash("reproduce.papers.marcus2022.experiments"),
    script:
        "../../scripts/marcus2022/find_stability_limits.py"


rule percolate_sites:
    """Measure the largest component of regular graphs whose species are present by chance."""
    output:
        "results/{scale}/equilibria/marcus2022/sites.parquet",
    log:
        "results/{scale}/logs/equilibria/marcus2022/sites.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/marcus2022/sites.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(10),
        group_slots=1,
    params:
        sizes=setting("marcus2022.sizes"),
        graphs=setting("marcus2022.fig11.graphs"),
        occupations=setting("marcus2022.fig11.occupations"),
        seed=setting("seed"),
        code=source_hash("reproduce.papers.marcus2022.experiments"),
    script:
        "../../scripts/marcus2022/percolate_sites.py"


rule locate_percolation:
    """Locate the percolation thresholds by finite-size scaling."""
    input:
        sites="results/{scale}/equilibria/marcus2022/sites.parquet",
        regular=summaries("marcus2022/regular_scaling"),
        broad=summaries("marcus2022/broad_scaling"),
    output:
        "results/{scale}/equilibria/marcus2022/thresholds.parquet",
    log:
        "results/{scale}/logs/equilibria/marcus2022/thresholds.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/marcus2022/thresholds.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(5),
        group_slots=1,
    params:
        seed=setting("seed"),
        code=source_hash("reproduce.papers.marcus2022.experiments"),
    script:
        "../../scripts/marcus2022/locate_percolation.py"


rule count_triangles:
    """Count the triangles of many random regular graphs."""
    output:
        "results/{scale}/equilibria/marcus2022/triangles.parquet",
    log:
        "results/{scale}/logs/equilibria/marcus2022/triangles.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/marcus2022/triangles.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(10),
        group_slots=1,
    params:
        size=setting("marcus2022.size"),
        graphs=setting("marcus2022.triangle_graphs"),
        seed=setting("seed"),
        code=source_hash("reproduce.papers.marcus2022.experiments"),
    script:
        "../../scripts/marcus2022/count_triangles.py"


rule check_theory:
    """Test the paper's exact statements against direct computation."""
    output:
        "results/{scale}/equilibria/marcus2022/checks.parquet",
    log:
        "results/{scale}/logs/equilibria/marcus2022/checks.log",
    benchmark:
        "results/{scale}/benchmarks/equilibria/marcus2022/checks.tsv"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=memory(1500),
        runtime=per_attempt(10),
        group_slots=1,
    params:
        seed=setting("seed"),
        code=source_hash("reproduce.papers.marcus2022.experiments"),
    script:
        "../../scripts/marcus2022/check_theory.py"
