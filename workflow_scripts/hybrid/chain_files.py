"""The hybrid's chains on disk: their tally, their history, and all that they need to run on."""

from pathlib import Path
from typing import Any

import numpy as np

from tvp_tvar.hybrid.lagged.chains import HybridChain
from tvp_tvar.hybrid.lagged.model import State
from tvp_tvar.hybrid.lagged.recording import Arrays
from workflow_scripts.common.records import Groups, read_record, require_origin, write_record
from workflow_scripts.hybrid.planning import FORMAT_VERSION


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
    write_record(path, FORMAT_VERSION, {"origin": origin, "generators": generators}, groups)


def read_chains(path: Path, origin: dict[str, Any]) -> tuple[list[HybridChain], Arrays]:
    """Refuses a damaged file, and one of another origin."""
    record, groups = read_stored(path, origin)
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


def read_stored(path: Path, origin: dict[str, Any]) -> tuple[dict[str, Any], Groups]:
    _, record, groups = read_record(path, [FORMAT_VERSION])
    require_origin(path, record["origin"], origin)
    return record, groups


def _with_scalars(arrays: Arrays) -> dict[str, Any]:
    return {name: array if array.ndim else array.item() for name, array in arrays.items()}
