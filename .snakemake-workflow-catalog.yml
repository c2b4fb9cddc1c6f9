# What the Snakemake workflow catalog shows under "usage". It describes the config from
# config/README.md.
usage:
  software-stack-deployment:
    conda: true # See "Conda" in docs/development.md for how far this is tested.
    apptainer: false
    apptainer+conda: false
  report: true
