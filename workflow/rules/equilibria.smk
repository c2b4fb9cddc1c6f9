rule classify_equilibria:
    """Enumerate stable states, or describe those that the dynamics reached."""
    input:
        project.inputs("equilibria"),
    output:
        "results/{scale}/equilibria/{name}.parquet",
    log:
        "results/{scale}/logs/equilibria/{name}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 1500 * attempt,
        runtime=lambda wildcards, attempt: 15 * attempt,
    params:
        order=project.order("equilibria"),
    message:
        "classify_equilibria: {output[0]}"
    shell:
        '"$LV_PYTHON" "$LV_SCRIPTS"/classify_equilibria.py {params.order:q} {log:q}'
