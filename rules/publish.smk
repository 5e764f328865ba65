# Scoring a run against the paper, publishing it, and scoring what is published.

from workflow_scripts.publish.paper import paper_values

PAPER_FMRI = paper_values()["fmri"]


# The paper's networks are those of its own model, which need not be the one selected here.
use rule fixed_model as paper_model with:
    output:
        OUT / "paper-model/model.json",
    log:
        LOGS / "paper-model/model.log",
    params:
        model=as_json(PAPER_FMRI["selected"]),


use rule connectivity_chain as paper_model_chain with:
    input:
        series=OUT / "series/{dataset}.tsv",
        selected=rules.paper_model.output,
        ready=sampler_ready(),
    output:
        update(PAPER_MODEL_CHAIN),
    log:
        LOGS / "paper-model/{dataset}/chain-{chain}.log",
    params:
        deltas=[PAPER_FMRI["granger"]["delta"]],


rule verdict:
    input:
        numbers=lambda wildcards: numbers_of(scored_analyses()),
        replays=paper_model_chains,
    output:
        summary=VERDICT,
        scorecard=[OUT / "scorecard.md", OUT / "scorecard.tsv"],
    log:
        LOGS / "verdict.log",
    conda:
        ENV
    resources:
        mem_mb=2000,
    params:
        **THIS_RUN,
        settings=as_json(config),
        analyses=scored_analyses,
        paper=content_digest(str(ROOT / "resources/paper_values.yaml")),
        template=content_digest(str(ROOT / "resources/reproduction/scorecard.md")),
        code=code_hash("publish.verdict"),
    shell:
        "python -m workflow_scripts.publish.verdict --out {params.out:q}"
        " --settings {params.settings:q} --analyses {params.analyses} --replays {input.replays:q}"
        " --summary {output.summary:q} --log {log:q}"


rule leave_one_out:
    input:
        chains=lambda wildcards: connectivity_paths(wildcards.dataset),
        shown=OUT / "tables/{dataset}/signals.tsv",
    output:
        counts=OUT / "connectivity/{dataset}/left_out_counts.tsv",
        signals=OUT / "connectivity/{dataset}/left_out_signals.tsv",
    log:
        LOGS / "connectivity/{dataset}/leave_one_out.log",
    conda:
        ENV
    params:
        granger=as_json({key: config["granger"][key] for key in ("delta", "threshold", "top")}),
        code=code_hash("publish.leave_one_out"),
    shell:
        "python -m workflow_scripts.publish.leave_one_out --chains {input.chains:q}"
        " --shown {input.shown:q} --granger {params.granger:q} --counts {output.counts:q}"
        " --signals {output.signals:q} --log {log:q}"


# These two declare no outputs: git tracks them, so Snakemake must neither delete them when a job
# fails nor trust their dates after a checkout. Both therefore run whenever named.
rule publish:
    input:
        lambda wildcards: numbers_of(config["publish"]["include"]),
    log:
        LOGS / "publish.log",
    localrule: True
    conda:
        ENV
    params:
        **THIS_RUN,
        settings=as_json(config),
        datasets=list(DATASETS),
    shell:
        "python -m workflow_scripts.publish.publish --out {params.out:q}"
        " --settings {params.settings:q} --datasets {params.datasets:q} --files {input:q}"
        " --log {log:q}"


rule scorecard:
    log:
        LOGS / "scorecard.log",
    localrule: True
    conda:
        ENV
    shell:
        "python -m workflow_scripts.publish.scorecard --log {log:q}"
