"""The former address of the modules in `paper` and `shared`, for programs that import from it."""

import pkgutil
import sys
from importlib import import_module

from tvp_tvar import paper, shared

for _package in (paper, shared):
    for _name in (module.name for module in pkgutil.iter_modules(_package.__path__)):
        globals()[_name] = import_module(f"{_package.__name__}.{_name}")
        sys.modules[f"{__name__}.{_name}"] = globals()[_name]
