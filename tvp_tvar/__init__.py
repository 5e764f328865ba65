"""Time-varying networks from time series: the library, and the `tvp-tvar` command.

The names in `__all__` are the public interface; the modules behind them may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tvp_tvar.groups.study import group_test
    from tvp_tvar.groups.timing import shared_change
    from tvp_tvar.hybrid.analysis import analyse
    from tvp_tvar.inputs.tables.reader import read_table
    from tvp_tvar.paper.method import select_model
    from tvp_tvar.plots.studies import plot_group
    from tvp_tvar.shared.result import load
    from tvp_tvar.states.search import find_states

__version__ = "0.4.0"
__all__ = [
    "analyse",
    "find_states",
    "group_test",
    "load",
    "plot_group",
    "read_table",
    "select_model",
    "shared_change",
]

# Loaded on first use, since a chain's job must start fast.
_HOMES = {
    "analyse": "hybrid.analysis",
    "find_states": "states.search",
    "group_test": "groups.study",
    "load": "shared.result",
    "plot_group": "plots.studies",
    "read_table": "inputs.tables.reader",
    "select_model": "paper.method",
    "shared_change": "groups.timing",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tvp_tvar' has no attribute {name!r}")
    return getattr(import_module(f"tvp_tvar.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
