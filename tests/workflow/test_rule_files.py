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


def test_no_rule_file_names_a_lambda():
    """Shared logic is a typed function: in a planning module, or in a rule file without rules."""
    for file in (ROOT / "rules").glob("*.smk"):
        assert not re.findall(r"^(\w+) = lambda", file.read_text(), re.M), file
