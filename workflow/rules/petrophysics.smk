"""Porosity, Sw and the pore parameter from the elastic volumes."""

if plan.elastic and plan.seismic_wells:
    plan.prior = plan.work("prior.json")
    plan.petrophysics = plan.result("volumes/petrophysics.zarr")
    plan.volumes.append(plan.petrophysics)
    plan.predictions.append(plan.work("predictions/fit_prior.parquet"))

    rule fit_prior:
        input:
            wells=plan.wells,
            calibration=plan.calibration,
            seismic_wells=plan.seismic_wells,
        output:
            prior=plan.prior,
            predictions=plan.predictions[-1],
        params:
            job=plan.job(
                "fit_prior",
                training={
                    **study.inversion.model_dump(include={"components", "mineral", "iterations", "guided"}),
                    "pay_porosity": study.cutoffs.porosity,
                    "pay_sw": study.cutoffs.sw,
                },
            ),
        log:
            plan.log("fit_prior"),
        conda:
            ENVIRONMENT
        script:
            STAGE

    rule invert_petrophysics:
        input:
            elastic=plan.elastic,
            interpolation=plan.interpolation,
            horizons=plan.horizons,
            prior=plan.prior,
        output:
            petrophysics=directory(plan.petrophysics),
        params:
            job=plan.volume_job(
                "invert_petrophysics",
                exact=study.inversion.exact,
                misfit_probability=study.inversion.misfit_probability,
            ),
        log:
            plan.log("invert_petrophysics"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("petrophysical inversion", "prestack seismic or elastic volumes, and a well on them that is not blind")
