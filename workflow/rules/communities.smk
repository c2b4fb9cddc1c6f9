rule analyse_community:
    """Do what `lvstates analyse` does, for a community named in the config."""
    input:
        lambda wildcards: input_files(community_of(wildcards)),
    output:
        page="results/{scale}/communities/{name}/index.html",
        tables=[
            f"results/{{scale}}/communities/{{name}}/{each}.parquet" for each in COMMUNITY_TABLES
        ],
    log:
        "results/{scale}/logs/communities/{name}.log",
    benchmark:
        "results/{scale}/benchmarks/communities/{name}.tsv"
    wildcard_constraints:
        name=r"[\w-]+",
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=per_attempt(1000),
        runtime=per_attempt(30),
    params:
        settings=lambda wildcards: community_of(wildcards).model_dump(),
        seed=setting("seed"),
        code=source_hash(
            "reproduce.communities", "io/templates/base.html", "io/templates/community.html"
        ),
    script:
        "../../scripts/analyse_community.py"
