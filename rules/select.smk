# From chains to the DIC table, their convergence and the selected model.


use rule run_script as select_model with:
    input:
        series=OUT / "{variant}series/{dataset}.tsv",
        chains=chain_paths,
    output:
        selection_files("{variant}"),
    log:
        LOGS / "{variant}selection/{dataset}.log",
    params:
        **call("fitting.select_model", results=results_of, options=chain_options),
