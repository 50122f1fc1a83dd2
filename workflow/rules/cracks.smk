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
        log:
            plan.log("estimate_attenuation"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("seismic Q", "an amplitude volume or angle stacks, in time")


SEISMIC_CRACKS = bool(plan.elastic and ATTENUATION)
TEMPLATE_CALIBRATION = []
TEMPLATE_INPUTS = {"lab": LAB_MEASUREMENTS, "calibration": plan.calibration}
TEMPLATE_ROCKS = {"minerals": study.minerals, "fluids": study.fluids}
TEMPLATES = {
    f"{band}_{fluid}": plan.result(f"templates/{band}_{fluid}.parquet")
    for band in ("ultrasonic", "seismic")
    for fluid in ("brine", "hydrocarbon")
}

if LAB_MEASUREMENTS or SEISMIC_CRACKS:
    TEMPLATE_CALIBRATION = plan.work("template_calibration.json")
    NEAR_WELLS = {"seismic_wells": plan.seismic_wells, "attenuation": ATTENUATION}
    if SEISMIC_CRACKS and plan.seismic_wells:
        plan.predictions.append(plan.work("predictions/calibrate_templates.parquet"))
    else:
        NEAR_WELLS = {}

    rule calibrate_templates:
        input:
            **TEMPLATE_INPUTS,
            **NEAR_WELLS,
        output:
            outcome=TEMPLATE_CALIBRATION,
            points=plan.work("template_points.parquet"),
            predictions=plan.predictions[-1] if NEAR_WELLS else [],
        params:
            job=plan.job(
                "calibrate_templates", templates=study.templates.model_dump(exclude={"nodes"}), **TEMPLATE_ROCKS
            ),
        log:
            plan.log("calibrate_templates"),
        conda:
            ENVIRONMENT
        script:
            STAGE


if TEMPLATE_CALIBRATION or plan.calibration:

    rule build_templates:
        input:
            **TEMPLATE_INPUTS,
            fitted=TEMPLATE_CALIBRATION,
        output:
            **TEMPLATES,
            dispersion=plan.result("templates/dispersion.parquet"),
            flat=plan.result("templates/pore_types.parquet"),
        params:
            job=plan.job(
                "build_templates",
                templates=study.templates.model_dump(exclude={"calibrate", "brine_above", "errors", "misfit_limit"}),
                **TEMPLATE_ROCKS,
            ),
        log:
            plan.log("build_templates"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("rock-physics templates", "wells, or tables under `lab`")


if SEISMIC_CRACKS:
    plan.volumes.append(plan.result("volumes/cracks.zarr"))

    rule invert_templates:
        input:
            elastic=plan.elastic,
            attenuation=ATTENUATION,
            petrophysics=plan.petrophysics,
            interpolation=plan.interpolation,
            horizons=plan.horizons if plan.interpolation else [],
            calibration=TEMPLATE_CALIBRATION,
            brine=TEMPLATES["seismic_brine"],
            hydrocarbon=TEMPLATES["seismic_hydrocarbon"],
        output:
            cracks=directory(plan.volumes[-1]),
        params:
            job=plan.volume_job(
                "invert_templates",
                minerals=study.minerals,
                **study.templates.model_dump(include={"brine_above", "misfit_limit"}),
            ),
        log:
            plan.log("invert_templates"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("template inversion for cracks", "elastic properties from the seismic, and an amplitude volume or stacks")
