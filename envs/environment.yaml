# conda env create --file envs/environment.yaml
# Conda supplies Python, and pip the same pinned packages as `make setup`.
name: lvstates
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python >=3.11,<3.14
  - pip
  - pip:
      - --requirement requirements.lock
