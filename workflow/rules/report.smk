"""The report, which reads every product."""


rule report:
    input:
        products=plan.products(workflow),
    output:
        page=report(plan.result("report.html"), category="Results", labels={"page": "Report"}),
    params:
        job=plan.job(
            "report",
            study=study.model_dump(by_alias=True, exclude_defaults=True, exclude={"dask"}),
            skipped=plan.skipped,
        ),
    log:
        plan.log("report"),
    conda:
        ENVIRONMENT
    script:
        STAGE
