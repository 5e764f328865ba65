import re
from collections import Counter

from tests.workflow.project import ROOT


def test_no_two_rule_files_define_the_same_name():
    """They share one namespace, so the later would silently replace the earlier."""
    names = Counter(
        name
        for file in (ROOT / "rules").glob("*.smk")
        for name in set(re.findall(r"^(?:def )?(\w+)(?: =|\(.*\):$)", file.read_text(), re.M))
    )
    assert "LOGS" in names and [name for name, count in names.items() if count > 1] == []


def test_every_rule_that_updates_a_file_drops_its_backup():
    """Or Snakemake would put the old file back after a failure, and take it for new."""
    text = "".join(file.read_text() for file in (ROOT / "rules").glob("*.smk"))
    rules = [rule.split("\n\n")[0] for rule in text.split("\nrule ")[1:]]
    updating = [rule for rule in rules if "update(" in rule]
    assert updating and [r.split(":")[0] for r in updating if '"drop_backup {' not in r] == []
