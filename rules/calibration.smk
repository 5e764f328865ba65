# The Granger rules on synthetic data. Only `show_calibration` knows the thresholds.

CALIBRATION_FITS = expand(
    OUT / "calibration/{scenario}/{terms}/replicate-{n}.npz",
    scenario=checks.SCENARIOS,
    terms=checks.OWN_LAGS,
    n=range(1, config["calibration"]["replicates"] + 1),
)

imitated_dataset = lambda: checks.calibration_dataset(
    config, {name: DATASETS[name] for name in require_datasets()}
)
calibration_targets = lambda wildcards: checks.check_files(OUT, "calibration", [""])
replicate_cost = lambda: checks.refit_cost(config, "calibration", DATASETS[imitated_dataset()])
calibration_costs = lambda: [replicate_cost()] * len(CALIBRATION_FITS)


rule calibration:
    input:
        calibration_targets,
    localrule: True


rule calibration_fit:
    input:
        series=lambda wildcards: OUT / f"series/{imitated_dataset()}.tsv",
        ready=sampler_ready(),
    output:
        update(OUT / "calibration/{scenario}/{terms}/replicate-{replicate}.npz"),
    log:
        LOGS / "calibration/{scenario}/{terms}/replicate-{replicate}.log",
    wildcard_constraints:
        scenario="|".join(checks.SCENARIOS),
        terms="|".join(checks.OWN_LAGS),
        replicate=r"[1-9]\d*",
    conda:
        ENV
    resources:
        **requests(lambda wildcards, input: replicate_cost()),
    params:
        options=as_json(
            lambda wildcards: sampling_options(
                dataset_config(config, DATASETS[imitated_dataset()])
            )
            | {"own_lags": checks.OWN_LAGS[wildcards.terms]}
        ),
        design=as_json(checks.refit_design(config, "calibration")),
        code=code_hash("calibration.refit"),
    shell:
        "drop_backup {output:q};"
        " python -m workflow_scripts.calibration.refit --series {input.series:q}"
        " --scenario {wildcards.scenario} --replicate {wildcards.replicate}"
        " --options {params.options:q} --design {params.design:q}"
        " --output {output:q} --log {log:q}"


rule show_calibration:
    input:
        refits=CALIBRATION_FITS,
        info=lambda wildcards: OUT / f"regions/{imitated_dataset()}.json",
    output:
        **checks.shown_files(OUT, "calibration"),
        replicates=OUT / "calibration/replicates.tsv",
    log:
        LOGS / "calibration/show.log",
    conda:
        ENV
    params:
        rules=as_json(checks.granger_rules(config)),
        preset=PRESET,
        code=code_hash("calibration.show"),
    shell:
        "python -m workflow_scripts.calibration.show --info {input.info:q} --rules {params.rules:q}"
        " --preset={params.preset:q} --replicates {output.replicates:q}"
        " --summary {output.summary:q} --table {output.table:q} --figure {output.figure:q}"
        " --log {log:q} --refits {input.refits:q}"


TARGETS["calibration"] = calibration_targets
