# The selected model refitted to surrogates. Only `show_null_band` knows the thresholds.


use rule run_script as surrogate_fit with:
    input:
        series=OUT / "series/{dataset}.tsv",
        selected=network_model(),
        ready=sampler_ready(),
    output:
        output=update(OUT / "null_band/{dataset}/surrogate-{replicate}.npz"),
    log:
        LOGS / "null_band/{dataset}/surrogate-{replicate}.log",
    resources:
        **requests(lambda w, input: job_costs.refit(config, dataset_of(w), "null_band")),
    params:
        **call(
            "checks.refit",
            scenario="independent",
            options=chain_options,
            design=checks.refit_design(config, "null_band"),
        ),


use rule run_script as show_null_band with:
    input:
        GRANGER_FILES,
        refits=expand(
            OUT / "null_band/{{dataset}}/surrogate-{n}.npz",
            n=numbered(config["null_band"]["surrogates"]),
        ),
    output:
        **check_files("null_band"),
        bands=OUT / "null_band/{dataset}/band.tsv",
    log:
        LOGS / "null_band/{dataset}/show.log",
    params:
        **call("checks.show_null_band", results=results_of, rules=GRANGER_RULES, chains=len(CHAINS)),


TARGETS["null_band"] = check_target("null_band")
