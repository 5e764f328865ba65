# Scoring a run against the paper, publishing it, and scoring what is published.

from workflow_scripts.publish.paper import paper_values

PAPER_FMRI = paper_values()["fmri"]
PAPER_RECORDING = RECORDING | {"deltas": [PAPER_FMRI["granger"]["delta"]]}


use rule run_script as paper_model_chain with:
    input:
        series=OUT / "series/{dataset}.tsv",
        ready=sampler_ready(),
    output:
        output=update(PAPER_MODEL_CHAIN),
    log:
        LOGS / "paper-model/{dataset}/chain-{chain}.log",
    resources:
        **requests(replay_job_cost),
    params:
        **call(
            "fitting.run_chain",
            **PAPER_FMRI["selected"],
            options=chain_options,
            keep=PAPER_RECORDING,
        ),


use rule run_script as verdict with:
    input:
        numbers=lambda wildcards: numbers_of(scored_analyses()),
        replays=paper_model_chains,
    output:
        summary=VERDICT,
        scorecard=[OUT / "scorecard.md", OUT / "scorecard.tsv"],
    log:
        LOGS / "verdict.log",
    resources:
        mem_mb=2000,
    params:
        **call("publish.verdict", out=OUT, settings=config, analyses=scored_analyses),
        wording=[
            content_digest(str(ROOT / "resources" / name))
            for name in (
                "paper_values.yaml",
                "reproduction/scorecard.md",
                "reproduction/limits.txt",
            )
        ],


use rule run_script as leave_one_out with:
    input:
        chains=connectivity_paths,
        shown=OUT / "tables/{dataset}/signals.tsv",
    output:
        counts=OUT / "connectivity/{dataset}/left_out_counts.tsv",
        signals=OUT / "connectivity/{dataset}/left_out_signals.tsv",
    log:
        LOGS / "connectivity/{dataset}/leave_one_out.log",
    params:
        **call("publish.leave_one_out", rules=GRANGER_RULES, top=config["granger"]["top"]),


# These two declare no outputs: git tracks them, so Snakemake must neither delete them when a job
# fails nor trust their dates after a checkout. Both therefore run whenever named.
use rule run_script as publish with:
    input:
        files=lambda wildcards: numbers_of(config["publish"]["include"]),
    log:
        LOGS / "publish.log",
    localrule: True
    params:
        **call("publish.publish", out=OUT, settings=config, datasets=list(DATASETS)),


use rule run_script as scorecard with:
    log:
        LOGS / "scorecard.log",
    localrule: True
    params:
        **call("publish.scorecard"),
