rule compute_metrics:
    """Compute exactly what a figure draws, or the evidence for a claim."""
    input:
        project.inputs("metrics"),
    output:
        "results/{scale}/metrics/{name}.parquet",
    log:
        "results/{scale}/logs/metrics/{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 1000 * attempt,
        runtime=lambda wildcards, attempt: 5 * attempt,
    params:
        order=project.order("metrics"),
    message:
        "compute_metrics: {output[0]}"
    shell:
        '"$LV_PYTHON" "$LV_SCRIPTS"/compute_metrics.py {params.order:q} {log:q}'
