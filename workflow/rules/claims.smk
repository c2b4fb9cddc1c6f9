rule decide_claims:
    """Decide a paper's claims from computed tables."""
    input:
        project.inputs("claims"),
    output:
        "results/{scale}/claims/{name}.parquet",
    log:
        "results/{scale}/logs/claims/{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 500 * attempt,
        runtime=lambda wildcards, attempt: 5 * attempt,
    params:
        order=project.order("claims"),
    message:
        "decide_claims: {output[0]}"
    shell:
        '"$LV_PYTHON" "$LV_SCRIPTS"/decide_claims.py {params.order:q} {log:q}'


rule write_ledger:
    """Join the claims of all papers."""
    input:
        project.inputs("ledger"),
    output:
        "results/{scale}/claims.parquet",
        "results/{scale}/claims.md",
    log:
        "results/{scale}/logs/ledger.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda wildcards, attempt: 500 * attempt,
        runtime=lambda wildcards, attempt: 5 * attempt,
    params:
        order=project.order("ledger"),
    message:
        "write_ledger: {output[0]}"
    shell:
        '"$LV_PYTHON" "$LV_SCRIPTS"/write_ledger.py {params.order:q} {log:q}'
