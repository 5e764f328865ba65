# The networks' model refitted in reverse, from a later start, and with a wider first state.
# Only `show_controls` knows the thresholds.


use rule run_script as control_chain with:
    input:
        series=OUT / "series/{dataset}.tsv",
        selected=network_model(),
        ready=sampler_ready(),
    output:
        output=update(OUT / "controls/{dataset}/{scenario}-{prior}/chain-{replicate}.npz"),
    log:
        LOGS / "controls/{dataset}/{scenario}-{prior}/chain-{replicate}.log",
    wildcard_constraints:
        scenario="recorded|reversed|late",
        prior="stated|wide|held",
    resources:
        **requests(replay_job_cost),
    params:
        **call(
            "checks.refit",
            options=lambda w: chain_options(w) | checks.control_priors(config)[w.prior],
            design=lambda w: checks.control_design(config, w.scenario),
        ),


use rule run_script as show_controls with:
    input:
        INFO,
        recorded=connectivity_paths,
        refits=expand(
            OUT / "controls/{{dataset}}/{fit}/chain-{n}.npz", fit=checks.CONTROLS, n=CHAINS
        ),
    output:
        **check_files("controls"),
        counts=OUT / "controls/{dataset}/counts.tsv",
    log:
        LOGS / "controls/{dataset}/show.log",
    resources:
        mem_mb=network_memory,
    params:
        **call(
            "checks.show_controls", results=results_of, rules=GRANGER_RULES, **config["controls"]
        ),


TARGETS["controls"] = check_target("controls")
