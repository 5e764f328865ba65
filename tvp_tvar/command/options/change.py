"""The options for change within a run."""

from tvp_tvar.command.options.option import OFF, Option, Topic

TOPIC = Topic(
    "change within a run (docs/hybrid.md)",
    [
        Option(
            "--no-change-test",
            "hybrid.test_change",
            "do not test whether the connections change during a run",
            **OFF,
        ),
    ],
)
