# snakemake --profile profiles/slurm. See docs/clusters.md.
executor: slurm
jobs: 200
local-cores: 2 # For the short jobs, which stay on the login node.
retries: 2 # Each retry asks for more memory and time.
latency-wait: 60 # Seconds for a shared file system to show a new file.

# Left unset, these are the cluster's defaults.
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
