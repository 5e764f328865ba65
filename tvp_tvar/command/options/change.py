"""The options for change within a run."""

from tvp_tvar.command.options.option import COUNT, OFF, Option, Topic

TOPIC = Topic(
    "change within a run (docs/change.md)",
    [
        Option(
            "--no-change-test",
            "hybrid.test_change",
            "do not test whether the connections change during a run",
            **OFF,
        ),
        Option(
            "--states",
            "states.count",
            "also find the states of the network that recur across runs: N of them, or as many as "
            "hold in left-out subjects",
            target="states",
            nargs="?",
            **COUNT,
        ),
    ],
)
