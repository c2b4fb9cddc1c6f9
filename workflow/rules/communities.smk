rule analyse_community:
    """Do what `lvstates analyse` does, for a community named in the config."""
    input:
        project.inputs("communities"),
    output:
        "results/{scale}/communities/{name}/index.html",
    log:
        "results/{scale}/logs/communities/{name}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 1000 * attempt,
        runtime=lambda wildcards, attempt: 30 * attempt,
    params:
        order=project.order("communities"),
    message:
        "analyse_community: {output[0]}"
    shell:
        '"$LV_PYTHON" "$LV_SCRIPTS"/analyse_community.py {params.order:q} {log:q}'
