"""One data set's hybrid analysis as tables, and in words."""

from pathlib import Path

from tvp_tvar.analysis.result import load
from tvp_tvar.hybrid.result import Analysis
from workflow_scripts.common.files import write_json, write_tsv
from workflow_scripts.common.script import run

FORMAT_VERSION = 1


def main(analysis: Path, connections: Path, changes: Path, size: Path, summary: Path) -> None:
    result = load(analysis)
    assert isinstance(result, Analysis)
    lasting, changed = result.connections(), result.changed_connections()
    write_tsv(lasting, connections)
    write_tsv(changed, changes)
    write_tsv(result.changes["size"].to_dataframe()[["scan", "size"]], size)
    write_json(
        {
            "format_version": FORMAT_VERSION,
            "findings": result.findings(),
            "warnings": result.warnings,
            "lasting": len(lasting),
            "changing": len(changed.drop_duplicates(["sender", "receiver"])),
            "change_size": result.change_size,
            "change_p": result.change_p,
            "r_hat": result.r_hat,
        },
        summary,
    )


if __name__ == "__main__":
    run(main)
