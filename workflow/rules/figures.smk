rule plot_figure:
    """Draw a figure from its tables alone, and fill in its caption."""
    input:
        project.inputs("figures"),
    output:
        png=report(
            "results/{scale}/figures/{name}.png",
            caption="../report/figure.rst",
            category=project.category,
            labels=project.labels,
        ),
        pdf="results/{scale}/figures/{name}.pdf",
        caption="results/{scale}/captions/{name}.html",
    log:
        "results/{scale}/logs/figures/{name}.log",
    wildcard_constraints:
        scale="quick|paper|redrawn",
        name=project.names("figures"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 500 * attempt,
        runtime=lambda wildcards, attempt: 5 * attempt,
    params:
        order=project.order("figures"),
    message:
        "plot_figure: {output[0]}"
    shell:
        '"$LV_PYTHON" "$LV_SCRIPTS"/plot_figure.py {params.order:q} {log:q}'
