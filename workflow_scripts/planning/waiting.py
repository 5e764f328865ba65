"""Letting sampling jobs wait for a flag without losing their own reasons to run.

When a job must run, Snakemake 9 skips the checks of every job below it, expecting those to run
anyway. Below an `ancient` input they do not, so a new chain or a changed prior would be passed over
whenever the input checks also run. The rerun tests fail if this repair ever stops working.
"""

from collections.abc import Collection
from functools import partial
from typing import Any

from snakemake.dag import DAG

_update_needrun = DAG.update_needrun


def check_jobs_below(rules: Collection[str]) -> None:
    """Make Snakemake's skipping stop at these rules, whose outputs are only used as `ancient`."""

    async def update_needrun(dag: Any, *args: Any, **keywords: Any) -> None:
        dag.bfs = partial(DAG.bfs, dag, stop=lambda job: job.rule.name in rules)
        try:
            await _update_needrun(dag, *args, **keywords)
        finally:
            del dag.bfs

    DAG.update_needrun = update_needrun
