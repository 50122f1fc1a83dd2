"""Cracks and Q in the lab, seismic Q, the rock-physics templates and their inversion."""

LAB_PLUGS = LAB_MEASUREMENTS = ULTRASONIC = ATTENUATION = []

if study.lab and study.lab.waveforms:
    ULTRASONIC = plan.result("lab/ultrasonic.parquet")
    RECORDINGS = {"waveforms": study.lab.waveforms, "reference": study.lab.reference}

    rule ultrasonic_q:
        localrule: True
        input:
            made=plan.made(RECORDINGS),
        output:
            ultrasonic=ULTRASONIC,
        params:
            job=plan.job("ultrasonic_q", ultrasonic=study.lab.ultrasonic, **RECORDINGS),
        log:
            plan.log("ultrasonic_q"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("ultrasonic Q", "waveforms under `lab`")


if study.lab and study.lab.tables:
    LAB_PLUGS = plan.work("lab.parquet")
    LAB_MEASUREMENTS = plan.result("lab/measurements.parquet")

    rule load_lab:
        localrule: True
        input:
            made=plan.made(study.lab.tables),
        output:
            plugs=LAB_PLUGS,
        params:
            job=plan.job("load_lab", tables=study.lab.tables, minerals=study.minerals, fluids=study.fluids),
        log:
            plan.log("load_lab"),
        conda:
            ENVIRONMENT
        script:
            STAGE

    rule analyse_cracks:
        localrule: True
        input:
            plugs=LAB_PLUGS,
            ultrasonic=ULTRASONIC,
        output:
            measurements=LAB_MEASUREMENTS,
            plugs=plan.result("lab/plugs.parquet"),
            spectra=plan.result("lab/crack_spectra.parquet"),
        params:
            job=plan.job("analyse_cracks", closure=study.lab.closure),
        log:
            plan.log("analyse_cracks"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("laboratory crack analysis", "tables under `lab`")


if plan.amplitude:
    ATTENUATION = plan.result("volumes/attenuation.zarr")
    plan.volumes.append(ATTENUATION)

    rule estimate_attenuation:
        input:
            amplitude=plan.amplitude,
            horizons=plan.horizons if study.attenuation.between else [],
        output:
            attenuation=directory(ATTENUATION),
        params:
            job=plan.volume_job("estimate_attenuation", attenuation=study.attenuation),
        threads: workflow.cores
        log:
            plan.log("estimate_attenuation"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("seismic Q", "an amplitude volume or angle stacks, in time")
