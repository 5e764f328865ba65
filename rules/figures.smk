# The paper's tables and figures for the data sets of this run.


use rule run_script as selection_summary with:
    input:
        each_dataset(*SELECTION_FILES),
    output:
        selected=table_files("selected_models"),
        figure=figure_files("selected_models"),
        parameters=table_files("parameters"),
    log:
        LOGS / "figures/selection_summary.log",
    params:
        **call(
            "figures.selection_summary",
            out=OUT,
            datasets=list(DATASETS),
            own_lags=config["model"]["own_lags"],
        ),


use rule run_script as region_table with:
    input:
        INFO,
    output:
        table=table_files("{dataset}/regions"),
    log:
        LOGS / "figures/{dataset}/regions.log",
    params:
        **call("figures.region_table", results=results_of),


use rule run_script as dic_table with:
    input:
        SELECTION_FILES,
    output:
        table=table_files("{dataset}/dic"),
    log:
        LOGS / "figures/{dataset}/dic.log",
    params:
        **call("figures.dic_table", results=results_of),


use rule run_script as knee_figures with:
    input:
        SELECTION_FILES,
    output:
        raw=figure_files("{dataset}/knee"),
        normalised=figure_files("{dataset}/knee_normalised"),
    log:
        LOGS / "figures/{dataset}/knee.log",
    params:
        **call("figures.knee_figures", results=results_of),


use rule run_script as count_figure with:
    input:
        GRANGER_FILES,
    output:
        figure=figure_files("{dataset}/granger_count"),
    log:
        LOGS / "figures/{dataset}/granger_count.log",
    params:
        **call("figures.count_figure", results=results_of, rules=GRANGER_RULES),


use rule run_script as networks with:
    input:
        GRANGER_FILES,
    output:
        figure=figure_files("{dataset}/networks"),
        signals=table_files("{dataset}/signals"),
        connections=table_files("{dataset}/connections"),
    log:
        LOGS / "figures/{dataset}/networks.log",
    resources:
        mem_mb=network_memory,
    params:
        **call(
            "figures.networks",
            results=results_of,
            wanted_times=config["granger"]["times"],
            top=config["granger"]["top"],
            threshold=config["granger"]["threshold"],
        ),


TARGETS["figures"] = each_dataset(
    *outputs_of("selection_summary dic_table knee_figures count_figure networks region_table")
)
