"""Names short enough for a figure, which still tell the regions apart."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

LONGEST_LABEL = 26
# Names this short are left whole, or ROI_1 would become a bare 1.
_SHORT_ALREADY = 12
_FEWEST_LETTERS = 3
# A word in this share of the names, such as Gyrus, says little about any one of them.
_COMMON_SHARE = 0.2
_SIDES = {"l", "r", "lh", "rh", "left", "right"}
_SEPARATORS = "_ ,./:-"
_WORD = re.compile(f"[^{_SEPARATORS}]+")


def short_labels(names: Sequence[str]) -> list[str]:
    """Return a label of at most `LONGEST_LABEL` characters for each name, different if they are.

    Give all of a network's names at once, since the words that they share are dropped first:
    7Networks_LH_Default_PFC_1 becomes LH_Default_PFC_1. A name that is still too long loses its
    commonest words, then the ends of its longest, and as a last resort its middle.
    """
    tidy = [" ".join(str(name).split()) for name in names]
    if max(map(len, tidy), default=0) <= _SHORT_ALREADY:
        return tidy
    labels = _without_shared_words(tidy)
    needless = _needless_words(labels)
    short = [_abbreviated(label, needless) for label in labels]
    sources = Counter(label for label, _ in set(zip(short, tidy, strict=True)))
    for place, label in enumerate(short):
        if len(label) > LONGEST_LABEL or sources[label] > 1:
            short[place] = _numbered(labels[place], place + 1)
    return short


def _without_shared_words(names: list[str]) -> list[str]:
    """Return the names without the words that all have, unless no word of a name would be left."""
    shared = set.intersection(*(set(_WORD.findall(name)) for name in names))
    shared = {word for word in shared if word.lower() not in _SIDES and not word.isdigit()}
    rest = [_without_words(name, shared) for name in names]
    all_have_letters = all(any(map(str.isalpha, name)) for name in rest)
    if len(set(rest)) < len(set(names)) or not all(rest):
        return names
    if not all_have_letters and max(map(len, names)) <= LONGEST_LABEL:
        return names
    return rest


def _needless_words(names: list[str]) -> list[str]:
    """Return the common words without which the names still differ, the commonest first."""
    counts = Counter(word for name in names for word in dict.fromkeys(_WORD.findall(name)))
    needless: list[str] = []
    for word, count in counts.most_common():
        if count < max(2, _COMMON_SHARE * len(names)):
            break
        if word.lower() in _SIDES or not word.isalpha():
            continue
        rest = {_without_words(name, [*needless, word]) for name in names}
        if len(rest) == len(set(names)) and all(rest):
            needless.append(word)
    return needless


def _abbreviated(name: str, needless: list[str]) -> str:
    """Return the name without as many needless words, and then letters, as it takes to fit."""
    for word in needless:
        if len(name) > LONGEST_LABEL:
            name = _without_words(name, [word])
    while len(name) > LONGEST_LABEL:
        words = re.finditer(rf"[^\W\d_]{{{_FEWEST_LETTERS + 1},}}", name)
        longest = max(words, key=lambda word: len(word[0]), default=None)
        if longest is None:
            break
        name = name[: longest.end() - 1] + name[longest.end() :]
    return name


def _numbered(name: str, number: int) -> str:
    """Return the name with its number among the regions, and if need be without its middle."""
    suffix = f" ({number})"
    room = LONGEST_LABEL - len(suffix)
    if len(name) > room:
        half = (room - 1) // 2
        name = f"{name[:half]}…{name[-half:]}"
    return name + suffix


def _without_words(name: str, words: Collection[str]) -> str:
    """Return the name without these words, each taking the separator before it along."""
    parts = list(re.finditer(f"[{_SEPARATORS}]*({_WORD.pattern})", name))
    kept = [part[0] for part in parts if part[1] not in words]
    return name if len(kept) == len(parts) else "".join(kept).lstrip(_SEPARATORS)
