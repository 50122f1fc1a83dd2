"""Pore types and CPS porosity, for wells, plugs and volumes; then the scoreboard of every method."""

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
