rule write_page:
    """Write the page that shows every figure and claim."""
    input:
        project.inputs("page"),
    output:
        "results/{scale}/index.html",
    log:
        "results/{scale}/logs/page.log",
    wildcard_constraints:
        scale="quick|paper|redrawn",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 500 * attempt,
        runtime=lambda wildcards, attempt: 5 * attempt,
    params:
        order=project.order("page"),
    message:
        "write_page: {output[0]}"
    shell:
        '"$LV_PYTHON" "$LV_SCRIPTS"/write_page.py {params.order:q} {log:q}'
