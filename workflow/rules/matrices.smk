rule generate_matrices:
    """Draw a batch of random matrices or graphs."""
    input:
        project.inputs("matrices"),
    output:
        "results/{scale}/matrices/{name}.parquet",
    log:
        "results/{scale}/logs/matrices/{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 500 * attempt,
        runtime=lambda wildcards, attempt: 5 * attempt,
    params:
        order=project.order("matrices"),
    message:
        "generate_matrices: {output[0]}"
    shell:
        '"$LV_PYTHON" "$LV_SCRIPTS"/generate_matrices.py {params.order:q} {log:q}'
