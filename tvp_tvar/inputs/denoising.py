"""nilearn's named strategies for fMRIPrep's confounds, and saying what was removed from a run."""

import re
import tempfile
from collections import Counter
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from tvp_core.errors import InputError
from tvp_tvar.inputs.tables.columns import Column
from tvp_tvar.inputs.tables.text import read_text
from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.wording import counted, listed

STRATEGIES = ("simple", "scrubbing", "compcor", "ica_aroma")
# The keywords that each strategy acts on.
_KEYWORDS: dict[str, tuple[str, ...]] = {
    "": (),
    "simple": ("motion", "wm_csf", "global_signal"),
    "scrubbing": (
        *("motion", "wm_csf", "global_signal"),
        *("scrub", "fd_threshold", "std_dvars_threshold"),
    ),
    "compcor": ("motion", "compcor", "n_compcor", "global_signal"),
    "ica_aroma": ("wm_csf", "global_signal"),
}
AROMA_IMAGE = "desc-smoothAROMAnonaggr_bold"
NOT_DENOISED = Caution(
    "not_denoised",
    "The images were not denoised, so head motion, breathing and pulse can pass for connections. "
    "Set `denoise: simple` (--denoise simple) or choose `confounds`; `confounds: []` says that "
    "you want none.",
)
_FAMILIES = {
    r"(trans|rot)_[xyz].*": "head motion",
    r"cosine.*": "slow drift",
    r"(csf|white_matter).*": "white matter and CSF",
    r"[atcw]_comp_cor.*": "CompCor",
    r"global_signal.*": "global signal",
}


def strategy_of(options: dict[str, Any]) -> dict[str, Any]:
    """Return the source's `denoise` as the keywords of nilearn's `load_confounds_strategy`."""
    given = options.get("denoise", {})
    strategy = {"denoise_strategy": given} if isinstance(given, str) else given
    name = strategy.get("denoise_strategy", "")
    if ignored := [key for key in strategy if key not in ("denoise_strategy", *_KEYWORDS[name])]:
        takers = [other for other, keys in _KEYWORDS.items() if ignored[0] in keys]
        raise InputError(
            f"`denoise`: nilearn's strategy {name} would ignore {listed(ignored)}. It takes "
            f"{listed(_KEYWORDS[name])}; {ignored[0]} is for {listed(takers)}. To censor by "
            "movement under any strategy, set `censor: {fd: 0.5}` (--censor-fd)."
        )
    return strategy


def strategy_confounds(
    strategy: dict[str, Any], table: list[Column], sidecar: Path | None
) -> tuple[list[Column], np.ndarray]:
    """Return the columns that the strategy regresses out, and the scans that it censors."""
    import pandas as pd
    from nilearn.interfaces.fmriprep import load_confounds_strategy

    frame = pd.DataFrame({column.name: column.values for column in table})
    aroma = strategy["denoise_strategy"] == "ica_aroma"
    # nilearn finds the table from an image's name, which it knows in few of its forms.
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "sub-1_desc-confounds_timeseries.tsv")
        frame.to_csv(copy, sep="\t", index=False)
        if sidecar:
            copy.with_suffix(".json").write_text(read_text(sidecar), encoding="utf-8")
        image = f"{folder}/sub-1_{AROMA_IMAGE if aroma else 'desc-preproc_bold'}.nii.gz"
        try:
            chosen, kept = load_confounds_strategy(image, **strategy)
        except (ValueError, KeyError) as error:
            raise InputError(
                f"`denoise` cannot be applied to {table[0].path}, which must be fMRIPrep's table "
                f"of confounds. nilearn says: {error}"
            ) from error
    censored = ~frame.index.isin(frame.index if kept is None else kept)
    return [column for column in table if column.name in chosen], censored


def scrubbing_defaults() -> dict[str, Any]:
    """Return the thresholds by which the installed nilearn's strategy `scrubbing` censors."""
    strategies = import_module("nilearn.interfaces.fmriprep.load_confounds_strategy")
    preset = strategies.preset_strategies["scrubbing"]
    return {key: preset[key] for key in ("fd_threshold", "std_dvars_threshold", "scrub")}


def confound_kinds(names: list[str]) -> Counter[str]:
    """Count the confounds of each of fMRIPrep's kinds. Any other is a kind of its own."""
    return Counter(
        next((kind for form, kind in _FAMILIES.items() if re.fullmatch(form, name)), name)
        for name in names
    )


def what_was_removed(confounds: list[Column], options: dict[str, Any]) -> str:
    """Return a sentence for the report, or "" if nothing was removed."""
    removed = []
    if confounds:
        kinds = confound_kinds([column.name for column in confounds])
        names = [f"{kind} ({count})" if count > 1 else kind for kind, count in kinds.items()]
        removed.append(f"{counted(len(confounds), 'confound')}: {listed(names)}")
    sides = {"high_pass": "below", "low_pass": "above"}
    removed += [f"frequencies {sides[key]} {options[key]:g} Hz" for key in sides if key in options]
    if removed and options.get("detrend"):
        removed.append("a linear trend")
    settings = [f"{key}={value}" for key, value in strategy_of(options).items()]
    how = ", ".join(settings).replace("denoise_strategy=", "")
    by = f", with nilearn's strategy {how}" if how else ""
    return f"Removed before the analysis{by}: {'; '.join(removed)}." if removed else ""
