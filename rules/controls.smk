# The networks' model refitted in reverse, from a later start, and with a wider first state.
# Only `show_controls` knows the thresholds.

# recorded-stated is the main analysis.
CONTROLS = [
    f"{control}-{prior}"
    for control, prior in product(("recorded", "reversed", "late"), ("stated", "wide", "held"))
][1:]

controls_targets = lambda wildcards: checks.check_files(OUT, "controls", require_datasets())
control_cost = lambda dataset: checks.control_cost(config, dataset)
controls_costs = lambda dataset: [control_cost(dataset)] * len(CONTROLS) * len(CHAINS)


rule controls:
    input:
        controls_targets,
    localrule: True


rule control_chain:
    input:
        series=OUT / "series/{dataset}.tsv",
        selected=network_model(),
        ready=sampler_ready(),
    output:
        update(OUT / "controls/{dataset}/{control}-{prior}/chain-{chain}.npz"),
    log:
        LOGS / "controls/{dataset}/{control}-{prior}/chain-{chain}.log",
    wildcard_constraints:
        control="recorded|reversed|late",
        prior="stated|wide|held",
    conda:
        ENV
    resources:
        **requests(lambda wildcards, input: control_cost(DATASETS[wildcards.dataset])),
    params:
        options=as_json(
            lambda wildcards: sampling_options(settings_of(wildcards))
            | checks.control_priors(config)[wildcards.prior]
        ),
        design=as_json(lambda wildcards: checks.control_design(config, wildcards.control)),
        code=code_hash("calibration.refit"),
    shell:
        "drop_backup {output:q};"
        " python -m workflow_scripts.calibration.refit --series {input.series:q}"
        " --selected {input.selected:q} --scenario {wildcards.control} --replicate {wildcards.chain}"
        " --options {params.options:q} --design {params.design:q} --output {output:q} --log {log:q}"


rule show_controls:
    input:
        main=lambda wildcards: connectivity_paths(wildcards.dataset),
        refits=expand(OUT / "controls/{{dataset}}/{fit}/chain-{n}.npz", fit=CONTROLS, n=CHAINS),
        info=OUT / "regions/{dataset}.json",
    output:
        **checks.shown_files(OUT, "controls", "{dataset}"),
        counts=OUT / "controls/{dataset}/counts.tsv",
    log:
        LOGS / "controls/{dataset}/show.log",
    conda:
        ENV
    resources:
        mem_mb=lambda wildcards, attempt: attempt * network_memory(DATASETS[wildcards.dataset]),
    params:
        rules=as_json(checks.granger_rules(config)),
        settings=as_json(config["controls"]),
        preset=PRESET,
        code=code_hash("controls.show"),
    shell:
        "python -m workflow_scripts.controls.show --info {input.info:q} --rules {params.rules:q}"
        " --settings {params.settings:q} --preset={params.preset:q} --counts {output.counts:q}"
        " --summary {output.summary:q} --table {output.table:q} --figure {output.figure:q}"
        " --log {log:q} --recorded {input.main:q} --refits {input.refits:q}"


TARGETS["controls"] = controls_targets
