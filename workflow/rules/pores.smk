"""Pore types and CPS porosity, for wells, plugs and volumes; then the scoreboard of every method."""

SPLIT = study.pore_types.model_dump(exclude={"source"})

if plan.wells:
    plan.well_columns += [plan.work(f"columns/{name}.parquet") for name in ("pore_types", "cps")]
    plan.predictions += [plan.work(f"predictions/{name}.parquet") for name in ("pore_types", "cps")]

    rule find_pore_types:
        input:
            wells=plan.wells,
            shear=plan.shear,
            calibration=plan.calibration,
        output:
            columns=plan.work("columns/pore_types.parquet"),
            setup=plan.work("pore_types.json"),
            predictions=plan.work("predictions/pore_types.parquet"),
        params:
            job=plan.job("find_pore_types", pore_types=SPLIT),
        log:
            plan.log("find_pore_types"),
        conda:
            ENVIRONMENT
        script:
            STAGE

    rule fit_cps:
        input:
            wells=plan.wells,
            shear=plan.shear,
            calibration=plan.calibration,
        output:
            columns=plan.work("columns/cps.parquet"),
            model=plan.work("cps.json"),
            sensitivity=plan.work("cps_sensitivity.parquet"),
            predictions=plan.work("predictions/cps.parquet"),
        params:
            job=plan.job("fit_cps", cps=study.cps),
        log:
            plan.log("fit_cps"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("pore types and CPS porosity in wells", "wells")

if study.lab and study.lab.tables:

    rule find_plug_pore_types:
        input:
            plugs=rules.load_lab.output.plugs,
        output:
            pore_types=plan.result("lab/pore_types.parquet"),
        params:
            job=plan.job("find_plug_pore_types", pore_types=SPLIT),
        log:
            plan.log("find_plug_pore_types"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("pore types of plugs", "lab tables")

if plan.petrophysics:
    plan.volumes += [plan.result("volumes/pore_types.zarr"), plan.result("volumes/cps.zarr")]
    plan.predictions.append(plan.work("predictions/seismic_cps.parquet"))
    FROM_INVERSION = study.pore_types.source == "inversion"

    rule map_pore_types:
        input:
            elastic=plan.elastic,
            interpolation=plan.interpolation,
            horizons=plan.horizons,
            calibration=plan.calibration,
            seismic_wells=plan.seismic_wells,
            setup=rules.find_pore_types.output.setup,
            prior=plan.prior if FROM_INVERSION else [],
            petrophysics=plan.petrophysics if FROM_INVERSION else [],
        output:
            pore_types=directory(plan.result("volumes/pore_types.zarr")),
        params:
            job=plan.volume_job("map_pore_types", source=study.pore_types.source),
        log:
            plan.log("map_pore_types"),
        conda:
            ENVIRONMENT
        script:
            STAGE

    rule fit_seismic_cps:
        input:
            calibration=plan.calibration,
            seismic_wells=plan.seismic_wells,
        output:
            model=plan.work("seismic_cps.json"),
            predictions=plan.predictions[-1],
        params:
            job=plan.job("fit_seismic_cps", cps=study.cps),
        log:
            plan.log("fit_seismic_cps"),
        conda:
            ENVIRONMENT
        script:
            STAGE

    rule map_cps:
        input:
            elastic=plan.elastic,
            interpolation=plan.interpolation,
            horizons=plan.horizons,
            model=rules.fit_seismic_cps.output.model,
        output:
            cps=directory(plan.result("volumes/cps.zarr")),
        params:
            job=plan.volume_job("map_cps"),
        log:
            plan.log("map_cps"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("pore types and CPS porosity in volumes", "elastic volumes or prestack seismic, and a well on them")

if plan.predictions:
    plan.scoreboard = plan.result("scoreboard.parquet")

    rule score:
        localrule: True
        input:
            predictions=plan.predictions,
        output:
            scoreboard=plan.scoreboard,
        params:
            job=plan.job("score"),
        log:
            plan.log("score"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("scoreboard", "wells")
