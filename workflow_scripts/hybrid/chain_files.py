"""The hybrid's chains on disk: their tally, their history, and all that they need to run on."""

from pathlib import Path
from typing import Any

import numpy as np

from tvp_tvar.hybrid.lagged.chains import HybridChain
from tvp_tvar.hybrid.lagged.model import State
from tvp_tvar.hybrid.lagged.recording import Arrays
from workflow_scripts.common.records import Format, Groups
from workflow_scripts.hybrid.planning import FORMAT_VERSION

HYBRID_FILES = Format(FORMAT_VERSION)


def write_chains(
    path: Path, origin: dict[str, Any], chains: list[HybridChain], tally: Arrays
) -> None:
    groups: Groups = {"tally": tally}
    for index, chain in enumerate(chains):
        rest = dict(vars(chain))
        del rest["rng"]
        groups[f"{index}.state"] = vars(rest.pop("state"))
        groups |= {f"{index}.{name}": rest.pop(name) for name in ("traces", "draws")}
        groups[str(index)] = rest
    generators = [chain.rng.bit_generator.state for chain in chains]
    HYBRID_FILES.write(path, {"origin": origin, "generators": generators}, groups)


def read_chains(path: Path, origin: dict[str, Any]) -> tuple[list[HybridChain], Arrays]:
    """Read a file of chains. Refuse one that is damaged, or of another origin."""
    record, groups = HYBRID_FILES.read(path, origin)
    chains = []
    for index, generator in enumerate(record["generators"]):
        rng = np.random.default_rng()
        rng.bit_generator.state = generator
        state = State(**_with_scalars(groups[f"{index}.state"]))
        history: dict[str, Any] = {name: groups[f"{index}.{name}"] for name in ("traces", "draws")}
        chains.append(
            HybridChain(state=state, rng=rng, **history, **_with_scalars(groups[str(index)]))
        )
    return chains, groups.get("tally", {})


def _with_scalars(arrays: Arrays) -> dict[str, Any]:
    return {name: array if array.ndim else array.item() for name, array in arrays.items()}
