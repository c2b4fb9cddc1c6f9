rule integrate_dynamics:
    """Settle a batch of communities from random starts, or evolve a batch of histories."""
    input:
        project.inputs("dynamics"),
    output:
        "results/{scale}/dynamics/{name}.parquet",
    log:
        "results/{scale}/logs/dynamics/{name}.log",
    priority: 1  # The longest jobs go first, so that no core idles at the end.
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 1000 * attempt,
        runtime=lambda wildcards, attempt: 15 * attempt,
    params:
        order=project.order("dynamics"),
    message:
        "integrate_dynamics: {output[0]}"
    shell:
        '"$LV_PYTHON" "$LV_SCRIPTS"/integrate_dynamics.py {params.order:q} {log:q}'
