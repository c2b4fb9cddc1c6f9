#!/bin/sh
# Snakemake runs this in the environment that --sdm conda has just made. The environment holds the
# dependencies. This adds the very lvstates that reads the workflow, whose source the rules hash.
set -eu
packages=$(python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')
ln -s "${LVSTATES_PACKAGE:?is set by the Snakefile}" "$packages/lvstates"
