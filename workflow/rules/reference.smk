# These rules declare no output. So they run whenever they are asked for, and Snakemake takes the
# reference as given: a redraw can never set off a simulation.


rule reference:
    """Replace results/reference with the results at paper scale."""
    input:
        project.publication.inputs,
        page="results/paper/index.html",
    log:
        "results/paper/logs/reference.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        order=lambda wildcards: project.publication.to_json(),
    message:
        "reference: results/reference"
    shell:
        '"$LV_PYTHON" "$LV_SCRIPTS"/publish_reference.py {params.order:q} {log:q}'


rule redraw:
    """Draw every figure and the page from the reference's tables, into results/redrawn."""
    input:
        "results/redrawn/index.html",


rule check:
    """Fail if a figure is blank, or if a verdict or a curve disagrees with the reference."""
    input:
        project.comparison.inputs,
        page=project.page,
    log:
        f"results/{project.scale}/logs/check.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        order=lambda wildcards: project.comparison.to_json(),
    message:
        "check: against results/reference"
    shell:
        '"$LV_PYTHON" "$LV_SCRIPTS"/check_run.py {params.order:q} {log:q}'
