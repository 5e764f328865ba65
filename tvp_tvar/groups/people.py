"""Which names are of one person. Entries are merged only where a subject's label says so."""

import re
from collections import defaultdict
from collections.abc import Iterable

from tvp_tvar.shared.cautions import Caution
from tvp_tvar.shared.wording import listed

# Begins the name of a subject known only by its place in a list.
UNNAMED = "#"
# BIDS's entities, their looser spellings, and the Human Connectome Project's names of runs.
_OF_A_RUN = re.compile(
    r"[_/](ses|task|acq|rec|dir|run|echo|space|atlas|seg|desc|stat|den|res)-[^_/]*"
    r"|(?<!sub)[_/ -]((ses|session|run)[_ -]?\d+|([rt]fmri_)?rest\d_(LR|RL|AP|PA)"
    r"|[rt]fmri_[a-z]+\d?(_(LR|RL|AP|PA))?)(?![^\W_])",
    re.IGNORECASE,
)
_FILE_ENDING = re.compile(r"_(bold|timeseries|relmat)$")
# BIDS's label of a subject, or the first item of a key such as ("s1", 2).
_PERSON_IN_NAME = re.compile(r"((?:^|_)sub-|^\('?)([^_',]+)")
_VISIT = re.compile(
    r"[_ .-](\d+(st|nd|rd|th)|(visit|v|t|tp|time|wave|scan|day|week|month|year)[_ -]?\d+"
    r"|pre|post|before|after|baseline|follow[_ -]?up\d*|(re)?test|first|second|third)$",
    re.IGNORECASE,
)
_SESSION = re.compile(r"(?<![^\W_])(?:ses|session|visit)[_ -]?([^\W_]+)", re.IGNORECASE)


def person_of(name: str) -> str:
    """Return a name without what it says of the run: sub-01_run-1 and sub-01_run-2 are sub-01."""
    run = _OF_A_RUN.search(name)
    if run is None:
        return name
    if "sub-" in name[: run.start()]:
        return name[: run.start()]
    # Without a BIDS label, whatever follows the run may be what names the person.
    return _FILE_ENDING.sub("", _OF_A_RUN.sub("", name))


def session_of(name: str) -> str:
    """Return the label of the session that a name mentions, or ""."""
    session = _SESSION.search(name)
    return session[1] if session else ""


def likely_person(name: str) -> str:
    """Return the part of a name that seems to be the person's, which is too unsure to merge by."""
    in_name = _PERSON_IN_NAME.search(name)
    return in_name[2] if in_name else _VISIT.sub("", name)


def merges(entries: Iterable[tuple[str, str]]) -> str:
    """Say which differently named entries count as one subject, from (subject, name) pairs."""
    names = defaultdict(list)
    for subject, name in dict.fromkeys(entries):
        names[subject].append(name)
    merged = [f"{subject} ({', '.join(own)})" for subject, own in names.items() if len(own) > 1]
    if not merged:
        return ""
    text = f"Entries of one subject were averaged, and count once: {listed(merged, 3, '; ')}."
    return Caution("merged", text)
