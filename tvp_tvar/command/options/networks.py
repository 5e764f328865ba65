"""The options for each run's networks."""

from tvp_tvar.command.options.option import COUNT, OFF, SECONDS, Option, Topic


def _number_or_none(text: str) -> float | None:
    return None if text.lower() == "none" else float(text)


TOPIC = Topic(
    "each run's networks (docs/hybrid.md)",
    [
        Option(
            "--lags",
            "hybrid.lags",
            "how many earlier scans predict a scan; 0 gives the same-scan network alone",
            **COUNT,
        ),
        Option(
            "--drift-period",
            "hybrid.drift_period",
            "remove drift that is slower than this many scans; or none",
            type=_number_or_none,
            metavar="SCANS",
        ),
        Option(
            "--drift-seconds",
            "hybrid.drift_seconds",
            "remove drift that is slower than this many seconds, which needs the TR",
            **SECONDS,
        ),
        Option(
            "--seed",
            "hybrid.seed",
            "decides the random numbers, so that the same seed gives the same result",
            **COUNT,
        ),
        Option(
            "--no-run-figures",
            "run_figures",
            "do not draw each run's own figures, which are most of the cost of a large study",
            **OFF,
        ),
    ],
)
