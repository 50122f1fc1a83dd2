"""Each well's files, read into tables in standard units."""

from porescope.study.wells import Checkshots

LOADING = {plan.slugs[well.name]: study.loading(well, study.minerals) for well in study.wells}
WELL_JOBS = {slug: plan.job("load_well", loading=loading) for slug, loading in LOADING.items()}
WITH_CHECKSHOTS = [slug for slug, loading in LOADING.items() if isinstance(loading.well.time_depth, Checkshots)]

plan.logs = [plan.work(f"logs/{slug}.parquet") for slug in LOADING]
plan.time_depths = {LOADING[slug].well.name: plan.work(f"time_depth/{slug}.parquet") for slug in WITH_CHECKSHOTS}

if study.wells:

    rule load_well:
        localrule: True
        input:
            made=lambda wildcards: plan.made(LOADING[wildcards.slug]),
        output:
            logs=plan.work("logs/{slug}.parquet"),
            time_depth=plan.work("time_depth/{slug}.parquet"),
        params:
            job=lambda wildcards: WELL_JOBS[wildcards.slug],
        log:
            plan.log("load_well/{slug}"),
        conda:
            ENVIRONMENT
        script:
            STAGE

    rule load_wells:
        localrule: True
        input:
            plan.logs,
