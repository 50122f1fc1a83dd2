"""One table for each well, with every stage's columns."""

if plan.wells:
    plan.well_tables = [plan.result(f"wells/{slug}.parquet") for slug in plan.slugs.values()]

    rule publish_wells:
        localrule: True
        input:
            wells=plan.wells,
            columns=plan.well_columns,
        output:
            tables=plan.well_tables,
        params:
            job=plan.job("publish_wells", names=list(plan.slugs)),
        log:
            plan.log("publish_wells"),
        conda:
            ENVIRONMENT
        script:
            STAGE
