"""From the loaded seismic to Vp, Vs and density: by AVO inversion of the stacks, or from other software's volumes."""

PRESTACK = [path for path, _ in plan.stacks] or list(plan.elastic_inputs.values())
QUANTITIES = list(plan.elastic_inputs)
IN_DEPTH = bool(study.seismic) and study.seismic.domain == "depth"
CAN_TIE = any(well.is_placed and (well.time_depth or IN_DEPTH) and not well.blind for well in study.wells)
TIED_WELL = f"a well that is not blind, with a position{'' if IN_DEPTH else ' and `time_depth`'}"

if study.seismic and study.seismic.horizons:
    plan.horizons = plan.work("horizons.zarr")

    rule grid_horizons:
        input:
            survey=(PRESTACK or [plan.amplitude])[0],
            made=plan.made(study.seismic.horizons),
        output:
            horizons=directory(plan.horizons),
        params:
            job=plan.job("grid_horizons", horizons=study.seismic.horizons),
        log:
            plan.log("grid_horizons"),
        conda:
            ENVIRONMENT
        script:
            STAGE


if PRESTACK and CAN_TIE:
    from porescope.study.avo import Placement

    TIES, WELL_PATHS = plan.work("ties.json"), plan.work("well_paths.parquet")
    ROCK = {"minerals": study.minerals, "fluids": study.fluids}
    plan.seismic_wells = plan.work("seismic_wells.parquet")
    plan.interpolation = plan.work("interpolation.json")
    plan.predictions.append(plan.work("predictions/elastic.parquet"))

    rule tie_wells:
        input:
            wells=plan.wells,
            shear=plan.shear,
            checkshots=[plan.time_depths[well.name] for well in study.wells if well.name in plan.time_depths],
            volumes=PRESTACK,
            horizons=plan.horizons,
        output:
            ties=TIES,
            paths=WELL_PATHS,
        params:
            job=plan.job(
                "tie_wells",
                wells=[Placement.of(well) for well in study.wells],
                angles=[angle for _, angle in plan.stacks],
                quantities=QUANTITIES,
                tie=study.tie,
                upscaling=study.tie.upscaling,
                background=study.background if plan.stacks else None,
                **ROCK,
            ),
        log:
            plan.log("tie_wells"),
        conda:
            ENVIRONMENT
        script:
            STAGE

    rule sample_wells:
        input:
            wells=plan.wells,
            shear=plan.shear,
            pore_search=plan.pore_search,
            ties=TIES,
            paths=WELL_PATHS,
            volumes=PRESTACK,
            horizons=plan.horizons,
        output:
            table=plan.seismic_wells,
            interpolation=plan.interpolation,
            predictions=plan.predictions[-1],
        params:
            job=plan.job(
                "sample_wells",
                quantities=QUANTITIES,
                upscaling=study.tie.upscaling,
                background=study.background,
                **ROCK,
            ),
        log:
            plan.log("sample_wells"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    TIES = WELL_PATHS = []
    plan.skip("Well ties", TIED_WELL if PRESTACK else "angle stacks, gathers or elastic volumes")

if plan.stacks and CAN_TIE:
    plan.elastic = plan.result("volumes/elastic.zarr")

    rule invert_avo:
        input:
            ties=TIES,
            volumes=PRESTACK,
            horizons=plan.horizons,
        output:
            elastic=directory(plan.elastic),
        params:
            job=plan.volume_job("invert_avo"),
        log:
            plan.log("invert_avo"),
        conda:
            ENVIRONMENT
        script:
            STAGE

elif plan.elastic_inputs:
    plan.elastic = plan.result("volumes/elastic.zarr")

    rule convert_elastic:
        input:
            volumes=PRESTACK,
            **({"wells": plan.wells, "shear": plan.shear} if len(QUANTITIES) < 3 else {}),
        output:
            elastic=directory(plan.elastic),
        params:
            job=plan.volume_job("convert_elastic", quantities=QUANTITIES),
        log:
            plan.log("convert_elastic"),
        conda:
            ENVIRONMENT
        script:
            STAGE

else:
    plan.skip("AVO inversion", TIED_WELL if plan.stacks else "angle stacks or gathers")

if plan.elastic:
    plan.volumes.append(plan.elastic)
