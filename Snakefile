"""Porescope's workflow. `snakemake --cores 2` runs the demo; add `--configfile STUDY` for your own field."""

from porescope.pipeline.execute import collect_garbage_rarely

collect_garbage_rarely()

from porescope.pipeline import lifecycle

plan = lifecycle.open_plan(workflow)
study = plan.study
config["execution"] = plan.execution

STAGE = f"{workflow.basedir}/workflow/scripts/stage.py"
ENVIRONMENT = f"{workflow.basedir}/environment.yml"


workdir: plan.file.parent


# Each file defines its rules only if the study has what they need, and tells `plan` what they make.
with lifecycle.plain_errors():

    include: "workflow/rules/demo.smk"

    plan.check_files()

    include: "workflow/rules/wells.smk"
    include: "workflow/rules/volumes.smk"
    include: "workflow/rules/rocks.smk"
    include: "workflow/rules/shear.smk"
    include: "workflow/rules/seismic.smk"
    include: "workflow/rules/petrophysics.smk"
    include: "workflow/rules/cracks.smk"
    include: "workflow/rules/pores.smk"
    include: "workflow/rules/publish.smk"
    include: "workflow/rules/outputs.smk"
    include: "workflow/rules/report.smk"
    include: "workflow/rules/resources.smk"


rule all:
    default_target: True
    localrule: True
    input:
        plan.products(workflow),


lifecycle.take_charge(plan, workflow)


onstart:
    lifecycle.before_jobs(plan, workflow)


onsuccess:
    lifecycle.after_success(plan)


onerror:
    lifecycle.after_failure(plan)
