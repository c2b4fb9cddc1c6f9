# These rules declare no output. So they run whenever they are asked for, and Snakemake takes the
# reference as given: a redraw can never set off a simulation.


rule reference:
    """Replace results/reference with the results at paper scale."""
    input:
        project.everything("paper"),
    log:
        "results/paper/logs/reference.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        order=project.reference_order("paper"),
    message:
        "reference: results/reference"
    shell:
        '"$LV_PYTHON" "$LV_SCRIPTS"/publish_reference.py {params.order:q} {log:q}'


rule redraw:
    """Draw every figure and the page from the reference's tables, into results/redrawn."""
    input:
        project.everything("redrawn"),
    message:
        "redraw: results/redrawn"


rule check:
    """Fail if a figure is blank, or if a verdict or a curve disagrees with the reference."""
    input:
        project.everything(project.scale),
    log:
        f"results/{project.scale}/logs/check.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        order=project.reference_order(project.scale),
    message:
        "check: against results/reference"
    shell:
        '"$LV_PYTHON" "$LV_SCRIPTS"/check_run.py {params.order:q} {log:q}'
