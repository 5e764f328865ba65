# The rule that every job with a script inherits: `use rule run_script as <name> with:`, and among
# its params `**call(<script>, <settings>)`.


# `update` leaves an output in place, for its job to keep if it is what was asked for. If the job
# failed, Snakemake would put back the old file and take it for new: hence `drop_backup`.
rule run_script:
    log:
        LOGS / "run_script.log",
    conda:
        ENV
    shell:
        "drop_backup {output:q}; python -m workflow_scripts.call {params.script} {log:q} <<'END'\n"
        '{params.settings}\n{params.job}\n{{"threads": {threads}}}\nEND'
