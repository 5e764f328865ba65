"""Choosing regions by name, and the named set of the paper's 27."""

from collections.abc import Sequence
from difflib import get_close_matches

from tvp_core.errors import InputError
from tvp_tvar.shared.wording import listed

Choice = str | Sequence[str | int]

# The paper's table of regions (Luo and Griffin, appendix), with their names in the AAL atlas.
_PAPER_AREAS = (
    ("AG", "Angular", "angular gyrus"),
    ("F", "Fusiform", "fusiform gyrus"),
    ("IT", "Temporal_Inf", "inferior temporal gyrus"),
    ("IFG1", "Frontal_Inf_Oper", "inferior frontal gyrus, opercular part"),
    ("IFG2", "Frontal_Inf_Orb", "inferior frontal gyrus, orbital part"),
    ("IFG3", "Frontal_Inf_Tri", "inferior frontal gyrus, triangular part"),
    ("MT", "Temporal_Mid", "middle temporal gyrus"),
    ("IO", "Occipital_Inf", "inferior occipital gyrus"),
    ("PCG", "Precentral", "precentral gyrus"),
    ("PC", "Precuneus", "precuneus"),
    ("SM", "Supp_Motor_Area", "supplementary motor area"),
    ("ST", "Temporal_Sup", "superior temporal gyrus"),
    ("STP", "Temporal_Pole_Sup", "superior temporal pole"),
    ("SG", "SupraMarginal", "supramarginal gyrus"),
)
PAPER_REGIONS = {
    f"{name}_{side[0]}": {"label": f"{label}.{side[0]}", "description": f"{side} {description}"}
    for label, name, description in _PAPER_AREAS
    for side in ("Left", "Right")
    if (label, side) != ("SG", "Left")
}


def chosen_names(choice: Choice) -> list[str] | None:
    """Return the names asked for, or None for all that the source has."""
    if isinstance(choice, str):
        if choice not in ("all", "paper"):
            raise InputError(f"`regions` must be 'all', 'paper' or a list, not {choice!r}.")
        return {"all": None, "paper": list(PAPER_REGIONS)}[choice]
    return [str(name) for name in choice]


def choose_regions(available: Sequence[str], choice: Choice, place: object) -> list[str]:
    """Return the chosen names in the order asked for; each must be available."""
    names = chosen_names(choice) or list(available)
    absent = [name for name in names if name not in available]
    if absent:
        close = get_close_matches(absent[0], available, n=3)
        hint = f"The nearest names are {close}" if close else f"Its names begin {available[:5]}"
        raise InputError(
            f"{place} has no region named {listed([repr(name) for name in absent])}. {hint}. "
            "Set `regions` to a list of its names, or to `all`."
        )
    return names


def describe(names: Sequence[str]) -> list[dict[str, str]]:
    """Return each region's name, label and description; the paper's labels if
    all are its regions.
    """
    if all(name in PAPER_REGIONS for name in names):
        return [{"name": name, **PAPER_REGIONS[name]} for name in names]
    return [{"name": name, "label": name, "description": ""} for name in names]
