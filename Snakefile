# Regenerates the figures of three papers and decides their claims. See docs/architecture.md.

import os
import sys

from lvstates.reproduce.project import Project

HOME = workflow.basedir
ENVIRONMENT = f"{HOME}/envs/environment.yaml"

# Not params: moving the checkout or the interpreter should rerun nothing.
os.environ.update(LV_PYTHON=sys.executable, LV_SCRIPTS=f"{HOME}/scripts")


configfile: f"{HOME}/config.yaml"


report: "workflow/report/workflow.rst"


project = Project(config, workflow.configfiles, HOME)


wildcard_constraints:
    scale="quick|paper",


rule all:
    input:
        project.everything(project.scale),
    message:
        "all: done"


include: "workflow/rules/matrices.smk"
include: "workflow/rules/dynamics.smk"
include: "workflow/rules/equilibria.smk"
include: "workflow/rules/metrics.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/communities.smk"
include: "workflow/rules/page.smk"
include: "workflow/rules/reference.smk"


onstart:
    project.start()


onsuccess:
    project.finish()
