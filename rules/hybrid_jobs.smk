# The input, params and resource functions of hybrid.smk and group.smk, whose names they read.


def reading_memory(wildcards, attempt):
    """Return the memory, in MB, of a job that opens a data set's analysis."""
    return attempt * int(700 + hybrid.finish_cost(HYBRID, FITS[fit_of(wildcards)]).memory_mb)


def fit_of(wildcards):
    return wildcards.get("dataset") or MATRIX_STEMS[wildcards.stem]


def group_tables(wildcards):
    tables = GROUP_STUDY["participants"], GROUP_STUDY["systems"], *GIVEN_MATRICES
    return table_digests(*tables)


def checked_study(wildcards):
    """Return the runs' descriptions, once the design has passed every check that needs none."""
    from workflow_scripts.group.study import check_design  # which loads pandas

    if not GIVEN_MATRICES:
        require_datasets()
    try:
        check_design(FITS.values(), GIVEN_MATRICES, config["group"], GROUP_STUDY["participants"])
    except InputError as error:
        watch.causes = [f"Error: {error}"]
        raise WorkflowError(str(error)) from None
    return expand(INFO, dataset=GROUPED)
