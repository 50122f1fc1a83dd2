"""The files of the synthetic field, for a study with a `demo` section."""

from porescope.synthetic import layout as demo_layout

if study.demo:
    plan.generated = [f"{demo_layout.FOLDER}/{name}" for name in demo_layout.field_files(study.demo)]

    rule make_demo:
        output:
            files=[str(plan.folder / path) for path in plan.generated],
            truth=directory(str(plan.folder / demo_layout.FOLDER / demo_layout.TRUTH)),
        params:
            job=plan.job("make_demo", demo=study.demo),
        log:
            plan.log("make_demo"),
        conda:
            ENVIRONMENT
        script:
            STAGE
