# Snakemake reads this by itself. Each key overrides the same key of --profile, so it stays short.
cores: all
scheduler: greedy
quiet: [host, reason]
# A killed run resumes with the same command. The workflow holds a lock of its own that, unlike
# Snakemake's, ends with the process.
nolock: true
rerun-incomplete: true
