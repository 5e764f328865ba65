# The Monte Carlo study: synthetic data, batches of chains, and what they show.

from workflow_scripts.publish.paper import paper_values
from workflow_scripts.simulation import design
from workflow_scripts.simulation.batch_files import BATCH_FILES, VERSIONS

SIMULATION = OUT / "simulation"
STUDY = design.study_of(config)
BLOCKS = design.blocks(STUDY)
BATCHES = design.all_batches(STUDY)
GRID_STUDY, ERROR_STUDY = design.by_part(STUDY)
STUDY_STAMP = {"preset": PRESET, "synthetic": True}


use rule run_script as simulated_data with:
    output:
        output=update(SIMULATION / "data/{block}.npz"),
    log:
        LOGS / "simulation/data/{block}.log",
    wildcard_constraints:
        block="|".join(BLOCKS) or "(?!)",
    params:
        **call(
            "simulation.generate",
            datasets=lambda wildcards: BLOCKS[wildcards.block],
            generator={"rows": STUDY["rows"], "stability": STUDY["stability"]},
            seed=STUDY["seed"],
        ),


use rule run_script as simulation_batch with:
    input:
        data=lambda wildcards: SIMULATION / f"data/{BATCHES[wildcards.name].block}.npz",
        ready=sampler_ready("all", "lanes"),
    output:
        output=update(SIMULATION / "batches/{name}.npz"),
    log:
        LOGS / "simulation/batches/{name}.log",
    resources:
        **requests(lambda wildcards, input: job_costs.batch(config, BATCHES[wildcards.name])),
    params:
        **call(
            "simulation.sample_batch",
            code=str([BATCH_FILES.version, *VERSIONS.values()]),
            batch=lambda wildcards: vars(BATCHES[wildcards.name]),
        ),


use rule run_script as simulation_selections with:
    input:
        design.files(SIMULATION, design.grid_batches(STUDY)),
    output:
        chains=SIMULATION / "chains.tsv",
        dics=SIMULATION / "dic.tsv",
        selected=SIMULATION / "selections.tsv",
    log:
        LOGS / "simulation/selections.log",
    params:
        **call("simulation.summaries", folder=SIMULATION, study=GRID_STUDY),


use rule run_script as simulation_acceptance with:
    input:
        data=design.files(SIMULATION, {}, BLOCKS),
    output:
        table=table_files("acceptance", SIMULATION),
    log:
        LOGS / "simulation/acceptance.log",
    params:
        **call("simulation.show_acceptance", stability=STUDY["stability"], stamp=STUDY_STAMP),


use rule run_script as simulation_knee with:
    input:
        dics=SIMULATION / "dic.tsv",
    output:
        figure=figure_files("knee", SIMULATION),
    log:
        LOGS / "simulation/knee.log",
    params:
        **call("simulation.show_knee", study=GRID_STUDY, stamp=STUDY_STAMP),


use rule run_script as simulation_errors with:
    input:
        design.files(SIMULATION, design.error_batches(STUDY)),
    output:
        table=table_files("errors", SIMULATION),
        figure=figure_files("errors", SIMULATION),
        errors=SIMULATION / "errors.tsv",
    log:
        LOGS / "simulation/errors.log",
    params:
        **call("simulation.show_errors", folder=SIMULATION, study=ERROR_STUDY, stamp=STUDY_STAMP),


use rule run_script as simulation_margins with:
    input:
        design.files(SIMULATION, design.example_batches(STUDY)),
    output:
        table=table_files("mixing", SIMULATION),
        traces=figure_files("traces", SIMULATION),
        means=figure_files("sample_means", SIMULATION),
    log:
        LOGS / "simulation/margins.log",
    params:
        **call("simulation.show_margins", folder=SIMULATION, study=ERROR_STUDY, stamp=STUDY_STAMP),


use rule run_script as simulation_confusion with:
    input:
        selected=SIMULATION / "selections.tsv",
    output:
        table=table_files("confusion", SIMULATION),
        figure=figure_files("confusion", SIMULATION),
    log:
        LOGS / "simulation/confusion.log",
    params:
        **call(
            "simulation.show_confusion",
            study=GRID_STUDY,
            stamp=STUDY_STAMP,
            printed=lambda wildcards: paper_values()["simulation"]["confusion"],
        ),


use rule run_script as simulation_ranks with:
    input:
        selected=SIMULATION / "selections.tsv",
    output:
        table=table_files("ranks", SIMULATION),
        figure=figure_files("ranks", SIMULATION),
    log:
        LOGS / "simulation/ranks.log",
    params:
        **call("simulation.show_ranks", study=GRID_STUDY, stamp=STUDY_STAMP),


rule simulation:
    input:
        outputs_of("simulation_acceptance simulation_knee simulation_errors simulation_margins"),
        outputs_of("simulation_confusion simulation_ranks"),
        SIMULATION / "selections.tsv",


TARGETS["simulation"] = lambda wildcards: list(map(str, rules.simulation.input)) if BLOCKS else []
