# From chains to the DIC table and the selected model.


rule select_model:
    input:
        series=OUT / "{variant}series/{dataset}.tsv",
        chains=lambda wildcards: chain_paths(wildcards.dataset, wildcards.variant),
    output:
        chains=OUT / "{variant}selection/{dataset}/chains.tsv",
        dic=OUT / "{variant}selection/{dataset}/dic.tsv",
        selected=OUT / "{variant}selection/{dataset}/selected.json",
    log:
        LOGS / "{variant}selection/{dataset}.log",
    conda:
        ENV
    params:
        options=chain_options,
        code=code_hash("fitting.select_model"),
    shell:
        "python -m workflow_scripts.fitting.select_model --series {input.series:q}"
        " --options {params.options:q} --chain-table {output.chains:q} --dic-table {output.dic:q}"
        " --selected {output.selected:q} --log {log:q} --chains {input.chains:q}"
