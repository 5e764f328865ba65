"""Keeping the names of rules whose work another rule now does. Snakemake has no aliases."""

from typing import Any

NOW_PART_OF = {"check_convergence": "select_model", "pool_connectivity": "granger"}


class _Rules(dict[str, Any]):
    def __contains__(self, name: Any) -> bool:
        return super().__contains__(NOW_PART_OF.get(name, name))

    def __missing__(self, name: str) -> Any:
        return self[NOW_PART_OF[name]]


def accept_former_rules(workflow: Any) -> None:
    """Let --forcerun, --until, --omit-from, --prioritize and --set-resources take the old names.

    Call it before any rule is made. It replaces a private table of Snakemake's, and so steps aside
    if that is not as expected.
    """
    if isinstance(getattr(workflow, "_rules", None), dict):
        workflow._rules = _Rules(workflow._rules)
    asked = workflow.resource_settings.overwrite_resources
    for former in NOW_PART_OF.keys() & asked.keys():
        asked[former].update(asked.get(NOW_PART_OF[former], {}))
        asked[NOW_PART_OF[former]] = asked[former]
