"""A hybrid analysis in plain sentences, and the warnings that go with it."""

from typing import TYPE_CHECKING

import numpy as np

from tvp_tvar.inputs.spectrum import low_pass_warning
from tvp_tvar.inputs.tables.text import listed

if TYPE_CHECKING:
    from tvp_tvar.hybrid.preparation import Run
    from tvp_tvar.hybrid.result import Analysis
    from tvp_tvar.hybrid.settings import HybridSettings

# The level of the change test.
LEVEL = 0.05
DIRECTION_CAVEAT = (
    "A connection means that one series' past helps to predict another. In fMRI, lags say little "
    "of direction, since regions differ in how fast their blood responds: trust the pair more "
    "than the arrow."
)
RHAT_LIMIT = 1.05
_HEAVY_LOSS = 0.5
_EXAMPLES = 3


def findings_of(result: "Analysis") -> list[str]:
    return [_scope(result), _network(result), _change(result), DIRECTION_CAVEAT]


def warnings_for(run: "Run", settings: "HybridSettings", r_hat: float, draws: int) -> list[str]:
    """The gravest first, each with what to do."""
    lost, needed = 1 - run.design.usable.mean(), round(10 / (1 - settings.threshold))
    filtered = low_pass_warning(np.where(run.censored[:, None], np.nan, run.series))
    checks = [
        (bool(filtered), filtered),
        (
            not r_hat <= RHAT_LIMIT,
            f"The chains still disagree (R-hat {r_hat:.2f}, where 1 is agreement), so connections "
            "near the threshold may differ under another seed. Raise `max_iterations`; if that "
            "does not help, report only the connections that a second `seed` finds too.",
        ),
        (
            lost > _HEAVY_LOSS,
            f"Censoring costs {lost:.0%} of the run, so weak connections will be missed. Each "
            "censored scan also costs those that have it as a lag: fewer `lags` would keep more.",
        ),
        (
            settings.chains == 1,
            "One chain cannot show that others would agree with it. Raise `chains`.",
        ),
        (
            draws < needed,
            f"A threshold of {settings.threshold:g} needs {needed} draws, and there are {draws}. "
            "Raise `iterations`.",
        ),
        (
            settings.test_change and 1 / (settings.surrogates + 1) > LEVEL,
            f"With {settings.surrogates} surrogates the change test cannot reach p = {LEVEL}. "
            "Raise `surrogates` to 19 or more.",
        ),
    ]
    return [text for applies, text in checks if applies] + run.notes


def _scope(result: "Analysis") -> str:
    data = result.data
    text = (
        f"Hybrid analysis, an extension of the paper's method: {data.sizes['series']} series of "
        f"{data.sizes['scan']} scans, with {result.settings['lags']} lags."
    )
    if censored := int(data["censored"].sum()):
        text += (
            f" {censored} scans are censored, which leaves {int(data['usable'].sum())} of "
            f"{result.network.sizes['time']} to fit."
        )
    if data.sizes["regressor"]:
        text += f" It allows for the regressors {listed(data['regressor'].values.tolist())}."
    return text + f" The worst R-hat is {result.r_hat:.2f}, where 1 means that the chains agree."


def _network(result: "Analysis") -> str:
    table, n_series = result.connections(), result.data.sizes["series"]
    text = (
        f"Of {n_series * (n_series - 1)} possible connections, {len(table) or 'none'} "
        f"{'is' if len(table) < 2 else 'are'} there on average over the run, with a probability "
        f"above {result.settings['threshold']:g}."
    )
    if table.empty:
        return text
    strongest = [f"{row.sender} → {row.receiver} ({row.mean:+.2f})" for row in table.itertuples()]
    return f"{text} The strongest, by coefficient: {', '.join(strongest[:_EXAMPLES])}."


def _change(result: "Analysis") -> str:
    size = f"The size of change is {result.change_size:.2f} error standard deviations"
    test = result.change_test
    if test is None:
        text = f"Change was not tested. {size}, which is above 0 even in a run without change."
    else:
        evidence = (
            f"(p = {test['p']:.2g}). {size}. In the test the run scores {test['size']:.2f}, and "
            f"synthetic runs like it without change typically {np.median(test['surrogates']):.2f}."
        )
        if test["p"] > LEVEL:
            return f"There is no clear evidence that the connections change {evidence}"
        text = f"The connections change during the run {evidence}"
    table = result.changed_connections()
    if table.empty:
        return text + (" No single connection can be named as changing." if test else "")
    longest = table.loc[(table["from_scan"] - table["to_scan"]).sort_values(kind="stable").index]
    longest = longest.drop_duplicates(["sender", "receiver"])
    stretches = [
        f"{row.sender} → {row.receiver} is {row.average} its average in scans "
        f"{row.from_scan} to {row.to_scan}"
        for row in longest.head(_EXAMPLES).itertuples()
    ]
    count = "One connection changes" if len(longest) == 1 else f"{len(longest)} connections change"
    among = ", among them" if len(longest) > _EXAMPLES else ""
    return f"{text} {count} clearly{among}: {'; '.join(stretches)}."
