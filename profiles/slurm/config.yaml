# snakemake --profile profiles/slurm. See docs/clusters.md.
executor: slurm
jobs: 200
resources:
  login_jobs: 2 # The most short jobs that run at once on the login node.
retries: 2 # Each retry asks for more memory and time.
latency-wait: 60 # Seconds for a shared file system to show a new file.

# Left unset, these are the cluster's defaults.
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
