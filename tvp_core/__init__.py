"""Time-varying parameter tensor vector autoregression (Luo and Griffin).

The names in `__all__` are the public interface; the modules behind them may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tvp_core.errors import InputError, NumericalError

if TYPE_CHECKING:
    from tvp_core.fitting import fit
    from tvp_core.selection import knee
    from tvp_tvar.inputs.tables.reader import read_table

__all__ = ["InputError", "NumericalError", "fit", "knee", "read_table"]

# Loaded on first use: a sampler job should not pay for pandas, nor a table job for Numba.
_HOMES = {
    "fit": "tvp_core.fitting",
    "knee": "tvp_core.selection",
    "read_table": "tvp_tvar.inputs.tables.reader",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'tvp_core' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
