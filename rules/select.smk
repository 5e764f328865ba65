# From chains to the DIC table and the selected model.


use rule run_script as select_model with:
    input:
        series=OUT / "{variant}series/{dataset}.tsv",
        chains=lambda wildcards: chain_paths(wildcards.dataset, wildcards.variant),
    output:
        chain_table=OUT / "{variant}selection/{dataset}/chains.tsv",
        dic_table=OUT / "{variant}selection/{dataset}/dic.tsv",
        selected=OUT / "{variant}selection/{dataset}/selected.json",
    log:
        LOGS / "{variant}selection/{dataset}.log",
    params:
        **call("fitting.select_model", options=lambda w: sampling_options(settings_of(w))),
