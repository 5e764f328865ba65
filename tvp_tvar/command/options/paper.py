"""The options of `tvp-tvar fit`, which runs the paper's method."""

from tvp_tvar.command.options.option import COUNT, NAMES, ON, Option, Topic

LAGS = Option(
    "--lags",
    "model.lags",
    "how many earlier rows predict a row; default: 4. Several numbers are compared on the same "
    "rows, and all else uses the largest",
    nargs="+",
    **COUNT,
)
TOPIC = Topic(
    "the paper's method (docs/model.md)",
    [
        Option(
            "--series", "data.regions", "the columns to use; default: all with numbers", **NAMES
        ),
        Option("--detrend", "data.detrend", "remove each series' linear trend", **ON),
        LAGS,
        Option(
            "--configs",
            "model.configs",
            "what may vary in time, of static, response, predictor and temporal; default: all",
            **NAMES,
        ),
        Option(
            "--ranks",
            "model.ranks",
            "the sizes of model to compare; default: 1 to 10",
            nargs="+",
            **COUNT,
        ),
        Option("--own-lags", "model.own_lags", "give each series a term for its own past", **ON),
    ],
)
DYNAMICS = Topic(
    "what follows from the selected model (docs/dynamics.md)",
    [
        Option(
            "--paths", None, "show the coefficients against time, with bands", target="paths", **ON
        ),
        Option(
            "--loadings",
            None,
            "show the three loadings, aligned, with bands",
            target="loadings",
            **ON,
        ),
        Option(
            "--forecast", "dynamics.forecast_steps", "forecast N rows", target="forecast", **COUNT
        ),
        Option(
            "--responses",
            "dynamics.steps",
            "show each series' response to a shock in each, for N rows",
            target="responses",
            **COUNT,
        ),
        Option(
            "--shock-times",
            "dynamics.times",
            "when the shocks of --responses come, as t from 1 or as dates; default: the last time",
            target="responses",
            nargs="+",
            metavar="TIME",
            type=lambda text: int(text) if text.isdecimal() else text,
        ),
        Option(
            "--spillovers",
            "dynamics.horizon",
            "show the shares of forecast errors, N rows ahead, that come from other series",
            target="spillovers",
            **COUNT,
        ),
        Option(
            "--order",
            "dynamics.order",
            "all the series in their Cholesky order, for --responses and --spillovers; default: "
            "generalised shocks, which need no order",
            **NAMES,
        ),
    ],
)
