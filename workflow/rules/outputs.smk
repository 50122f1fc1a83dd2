"""Maps of the volumes, and files for interpretation software."""

from pathlib import Path

from porescope.io.names import slug
from porescope.study.outputs import USUAL_VARIABLES

STORES = {Path(path).stem: path for path in plan.volumes}
USUAL = {name: STORES[store] for name, store in USUAL_VARIABLES.items() if store in STORES}
SEGY_VARIABLES = list(dict.fromkeys(USUAL if study.export.volumes is None else study.export.volumes))
MAPS, MAP_INDEX = plan.result("maps/maps.zarr"), plan.result("maps/index.parquet")
SWEET_SPOT_SCORES = plan.result("maps/sweet_spots.zarr") if plan.petrophysics else []
SWEET_SPOTS = plan.result("maps/sweet_spots.parquet") if plan.petrophysics else []

if USUAL or (plan.volumes and study.maps.slices):

    rule make_maps:
        input:
            volumes=plan.volumes,
            horizons=plan.horizons,
        output:
            maps=directory(MAPS),
            map_index=MAP_INDEX,
        params:
            job=plan.job("make_maps", maps=study.maps.model_dump(exclude={"sweet_spots"})),
        log:
            plan.log("make_maps"),
        conda:
            ENVIRONMENT
        script:
            STAGE

    if study.export.map_formats:

        rule export_maps:
            input:
                maps=MAPS,
                scores=SWEET_SPOT_SCORES,
                spots=SWEET_SPOTS,
            output:
                folder=directory(plan.result("export/maps")),
            params:
                job=plan.job("export_maps", formats=study.export.map_formats, names=study.export.map_names),
            log:
                plan.log("export_maps"),
            conda:
                ENVIRONMENT
            script:
                STAGE

else:
    plan.skip("maps", "a volume of porosity or attenuation")

if plan.petrophysics:

    rule rank_sweet_spots:
        input:
            maps=MAPS,
            map_index=MAP_INDEX,
        output:
            scores=directory(SWEET_SPOT_SCORES),
            spots=SWEET_SPOTS,
        params:
            job=plan.job("rank_sweet_spots", sweet_spots=study.maps.sweet_spots),
        log:
            plan.log("rank_sweet_spots"),
        conda:
            ENVIRONMENT
        script:
            STAGE


if plan.volumes and SEGY_VARIABLES:

    rule export_segy:
        input:
            volumes=list(dict.fromkeys(USUAL.values())) if set(SEGY_VARIABLES) <= set(USUAL) else plan.volumes,
        output:
            files=[plan.result(f"export/{slug(name)}.sgy") for name in SEGY_VARIABLES],
        params:
            job=plan.job(
                "export_segy",
                variables=SEGY_VARIABLES,
                null_value=study.export.null_value,
                empty_traces=study.export.empty_traces,
            ),
        log:
            plan.log("export_segy"),
        conda:
            ENVIRONMENT
        script:
            STAGE


if plan.well_tables or plan.scoreboard:

    rule export_tables:
        localrule: True
        input:
            wells=plan.well_tables,
            scoreboard=plan.scoreboard,
        output:
            logs=[plan.result(f"export/{name}.las") for name in plan.slugs.values()],
            scoreboard=plan.result("export/scoreboard.csv") if plan.scoreboard else [],
        params:
            job=plan.job("export_tables", wells=list(plan.slugs), field=study.name),
        log:
            plan.log("export_tables"),
        conda:
            ENVIRONMENT
        script:
            STAGE
