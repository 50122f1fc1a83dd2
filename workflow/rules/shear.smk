"""Vs for the wells that lack a shear log, and a test of each predictor on those that have one."""

if plan.wells:
    plan.shear = plan.work("columns/shear.parquet")
    plan.well_columns.append(plan.shear)
    plan.predictions.append(plan.work("predictions/shear.parquet"))

    rule predict_shear:
        input:
            wells=plan.wells,
            calibration=plan.calibration,
        output:
            columns=plan.shear,
            predictions=plan.predictions[-1],
        params:
            job=plan.job("predict_shear", shear=study.shear),
        log:
            plan.log("predict_shear"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("Vs prediction", "wells")
