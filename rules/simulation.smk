# The Monte Carlo study: synthetic data, batches of chains, and what they show.

from dataclasses import asdict

from workflow_scripts.planning.cost import lanes_cost
from workflow_scripts.publish.paper import paper_values
from workflow_scripts.simulation import design
from workflow_scripts.simulation.batch_files import VERSIONS

SIMULATION = OUT / "simulation"
STUDY = design.study_of(config)
BLOCKS = design.blocks(STUDY)
BATCHES = design.all_batches(STUDY)

study_settings = lambda *keys: as_json({key: STUDY[key] for key in keys})
GRID_STUDY = study_settings(*"datasets ranks chains iterations burn_in seed scheme".split())
ERROR_STUDY = study_settings(
    *"datasets rows error_chains error_iterations error_burn_in seed".split()
)
GENERATOR = study_settings("rows", "stability")

study_figure = lambda name: [f"{SIMULATION}/figures/{name}.{kind}" for kind in ("pdf", "png")]
study_table = lambda name: {kind: f"{SIMULATION}/tables/{name}.{kind}" for kind in ("tsv", "tex")}
study_files = lambda folder, names: lambda wildcards: [
    f"{SIMULATION}/{folder}/{name}.npz" for name in design.required(names)
]
batch_cost = lambda batch: lanes_cost(
    (STUDY["rows"], design.SERIES),
    *(batch.settings[key] for key in ("lags", "config", "rank", "iterations")),
    len(batch.truths) * len(batch.datasets) * len(batch.chains),
)
simulation_costs = lambda: [batch_cost(batch) for batch in BATCHES.values()]


rule simulated_data:
    output:
        update(SIMULATION / "data/{block}.npz"),
    log:
        LOGS / "simulation/data/{block}.log",
    wildcard_constraints:
        block="|".join(BLOCKS) or "(?!)",
    conda:
        ENV
    params:
        datasets=lambda wildcards: BLOCKS[wildcards.block],
        generator=GENERATOR,
        seed=STUDY["seed"],
        code=code_hash("simulation.generate"),
    shell:
        "drop_backup {output:q};"
        " python -m workflow_scripts.simulation.generate --datasets {params.datasets}"
        " --generator {params.generator:q} --seed {params.seed} --output {output:q} --log {log:q}"


rule simulation_batch:
    input:
        data=lambda wildcards: SIMULATION / f"data/{BATCHES[wildcards.batch].block}.npz",
        ready=sampler_ready("lanes"),
    output:
        update(SIMULATION / "batches/{batch}.npz"),
    log:
        LOGS / "simulation/batches/{batch}.log",
    conda:
        ENV
    resources:
        **requests(lambda wildcards, input: batch_cost(BATCHES[wildcards.batch])),
    params:
        batch=as_json(lambda wildcards: asdict(BATCHES[wildcards.batch])),
        code=as_json(VERSIONS),
    shell:
        "drop_backup {output:q};"
        " python -m workflow_scripts.simulation.sample_batch --data {input.data:q}"
        " --batch {params.batch:q} --output {output:q} --log {log:q}"


rule simulation_selections:
    input:
        study_files("batches", design.grid_batches(STUDY)),
        study_files("data", BLOCKS),
    output:
        chains=SIMULATION / "chains.tsv",
        dics=SIMULATION / "dic.tsv",
        selected=SIMULATION / "selections.tsv",
    log:
        LOGS / "simulation/selections.log",
    conda:
        ENV
    params:
        **THIS_RUN,
        study=GRID_STUDY,
        code=code_hash("simulation.collect"),
    shell:
        "python -m workflow_scripts.simulation.collect --folder {params.out}/simulation"
        " --study {params.study:q} --chains {output.chains:q} --dics {output.dics:q}"
        " --selected {output.selected:q} --log {log:q}"


rule simulation_acceptance:
    input:
        study_files("data", BLOCKS),
    output:
        **study_table("acceptance"),
    log:
        LOGS / "simulation/acceptance.log",
    conda:
        ENV
    params:
        **THIS_RUN,
        stability=STUDY["stability"],
        code=code_hash("simulation.show_acceptance"),
    shell:
        "python -m workflow_scripts.simulation.show_acceptance --data {input:q}"
        " --preset {params.preset:q} --stability {params.stability} --tsv {output.tsv:q}"
        " --tex {output.tex:q} --log {log:q}"


rule simulation_knee:
    input:
        SIMULATION / "dic.tsv",
    output:
        study_figure("knee"),
    log:
        LOGS / "simulation/knee.log",
    conda:
        ENV
    params:
        **THIS_RUN,
        study=GRID_STUDY,
        code=code_hash("simulation.show_knee"),
    shell:
        "python -m workflow_scripts.simulation.show_knee --dics {input:q}"
        " --preset {params.preset:q} --study {params.study:q} --figure {output:q} --log {log:q}"


rule simulation_errors:
    input:
        study_files("batches", design.error_batches(STUDY)),
        study_files("data", BLOCKS),
    output:
        **study_table("errors"),
        figure=study_figure("errors"),
        errors=SIMULATION / "errors.tsv",
    log:
        LOGS / "simulation/errors.log",
    conda:
        ENV
    params:
        **THIS_RUN,
        study=ERROR_STUDY,
        code=code_hash("simulation.show_errors"),
    shell:
        "python -m workflow_scripts.simulation.show_errors --folder {params.out}/simulation"
        " --preset {params.preset:q} --study {params.study:q} --errors {output.errors:q}"
        " --figure {output.figure:q} --tsv {output.tsv:q} --tex {output.tex:q} --log {log:q}"


rule simulation_margins:
    input:
        study_files("batches", design.example_batches(STUDY)),
        study_files("data", list(BLOCKS)[:1]),
    output:
        **study_table("mixing"),
        traces=study_figure("traces"),
        means=study_figure("sample_means"),
    log:
        LOGS / "simulation/margins.log",
    conda:
        ENV
    params:
        **THIS_RUN,
        study=ERROR_STUDY,
        code=code_hash("simulation.show_margins"),
    shell:
        "python -m workflow_scripts.simulation.show_margins --folder {params.out}/simulation"
        " --preset {params.preset:q} --study {params.study:q} --traces {output.traces:q}"
        " --means {output.means:q} --tsv {output.tsv:q} --tex {output.tex:q} --log {log:q}"


rule simulation_confusion:
    input:
        SIMULATION / "selections.tsv",
    output:
        **study_table("confusion"),
        figure=study_figure("confusion"),
    log:
        LOGS / "simulation/confusion.log",
    conda:
        ENV
    params:
        **THIS_RUN,
        study=GRID_STUDY,
        printed=as_json(lambda wildcards: paper_values()["simulation"]["confusion"]),
        code=code_hash("simulation.show_confusion"),
    shell:
        "python -m workflow_scripts.simulation.show_confusion --selected {input:q}"
        " --preset {params.preset:q} --study {params.study:q} --printed {params.printed:q}"
        " --figure {output.figure:q} --tsv {output.tsv:q} --tex {output.tex:q} --log {log:q}"


rule simulation_ranks:
    input:
        SIMULATION / "selections.tsv",
    output:
        **study_table("ranks"),
        figure=study_figure("ranks"),
    log:
        LOGS / "simulation/ranks.log",
    conda:
        ENV
    params:
        **THIS_RUN,
        study=GRID_STUDY,
        code=code_hash("simulation.show_ranks"),
    shell:
        "python -m workflow_scripts.simulation.show_ranks --selected {input:q}"
        " --preset {params.preset:q} --study {params.study:q} --figure {output.figure:q}"
        " --tsv {output.tsv:q} --tex {output.tex:q} --log {log:q}"


STUDY_RESULTS = [
    *(
        str(file)
        for name in ("acceptance", "knee", "errors", "margins", "confusion", "ranks")
        for file in getattr(rules, f"simulation_{name}").output
    ),
    str(rules.simulation_selections.output.selected),
]
simulation_targets = lambda wildcards: STUDY_RESULTS if BLOCKS else []


rule simulation:
    input:
        STUDY_RESULTS,


TARGETS["simulation"] = simulation_targets
