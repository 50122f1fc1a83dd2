"""The wells' missing logs, the effective matrix, and the pore parameter of each sample."""

if plan.logs:
    plan.wells = plan.work("wells.parquet")
    plan.calibration = plan.work("calibration.json")
    plan.pore_search = plan.work("columns/pore_search.parquet")
    plan.well_columns.append(plan.pore_search)

    rule derive_logs:
        localrule: True
        input:
            logs=plan.logs,
        output:
            wells=plan.wells,
        params:
            job=plan.job(
                "derive_logs",
                wells=[{"well": w.name, "group": w.group or w.name, "blind": w.blind} for w in study.wells],
                minerals=study.minerals,
                fluids=study.fluids,
                minerals_named="minerals" in study.model_fields_set,
                bad_hole=study.bad_hole,
                archie=study.archie,
                gamma_ray=study.gamma_ray,
            ),
        log:
            plan.log("derive_logs"),
        conda:
            ENVIRONMENT
        script:
            STAGE

    rule calibrate:
        input:
            wells=plan.wells,
        output:
            calibration=plan.calibration,
            constants=plan.work("calibration_constants.parquet"),
            comparison=plan.work("model_comparison.parquet"),
        params:
            job=plan.job("calibrate", minerals=study.minerals, fluids=study.fluids, calibration=study.calibration),
        log:
            plan.log("calibrate"),
        conda:
            ENVIRONMENT
        script:
            STAGE

    rule pore_search:
        localrule: True
        input:
            wells=plan.wells,
            calibration=plan.calibration,
        output:
            columns=plan.pore_search,
        params:
            job=plan.job("pore_search"),
        log:
            plan.log("pore_search"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("matrix calibration and pore search", "wells")
