# The Granger rules on synthetic data. Only `show_calibration` knows the thresholds.


use rule run_script as calibration_fit with:
    input:
        series=lambda wildcards: OUT / f"series/{dataset_of(wildcards).id}.tsv",
        ready=sampler_ready("all"),
    output:
        output=update(OUT / "calibration/{scenario}/{terms}/replicate-{replicate}.npz"),
    log:
        LOGS / "calibration/{scenario}/{terms}/replicate-{replicate}.log",
    wildcard_constraints:
        scenario="|".join(checks.SCENARIOS),
        terms="|".join(checks.OWN_LAGS),
    resources:
        **requests(lambda w, input: job_costs.refit(config, dataset_of(w), "calibration")),
    params:
        **call(
            "checks.refit",
            options=lambda w: chain_options(w) | {"own_lags": checks.OWN_LAGS[w.terms]},
            design=checks.refit_design(config, "calibration"),
        ),


use rule run_script as show_calibration with:
    input:
        lambda wildcards: OUT / f"regions/{dataset_of(wildcards).id}.json",
        refits=expand(
            rules.calibration_fit.output,
            scenario=checks.SCENARIOS,
            terms=checks.OWN_LAGS,
            replicate=numbered(config["calibration"]["replicates"]),
        ),
    output:
        **check_files("calibration", ""),
        replicates=OUT / "calibration/replicates.tsv",
    log:
        LOGS / "calibration/show.log",
    params:
        **call("checks.show_calibration", results=results_of, rules=GRANGER_RULES),


TARGETS["calibration"] = check_target("calibration", "")
