"""`group_test`, which takes a study from its entries and participants table to a result."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from tvp_core.errors import InputError
from tvp_tvar.groups.arrangements import PERMUTATIONS
from tvp_tvar.groups.connections import GroupOptions, connection_test, dropout_warning, paired
from tvp_tvar.groups.design import GroupDesign, design_of, refuse_unknown_reference
from tvp_tvar.groups.entries import Results
from tvp_tvar.groups.subjects import subject_networks
from tvp_tvar.groups.table import Participants

_DIFFERENCE = "the first condition minus the second"


def group_test(
    results: Results,
    *,
    network: str | None = None,
    minus: Results | None = None,
    participants: Participants | None = None,
    by: str | None = None,
    adjust: Sequence[str] | str = (),
    categories: Sequence[str] | str = (),
    reference: Sequence[str] | str = (),
    families: str | None = None,
    systems: Any = None,
    even_scans: bool | None = None,
    permutations: int = PERMUTATIONS,
    seed: int = 1,
) -> xr.Dataset:
    """Test whether a network differs between groups or conditions and where, or what holds in all.

    Parameters
    ----------
    results : list or mapping
        An entry for each subject: a result of `analyse`, `during` or `following`, a labelled
        matrix of correlations, the path of either, or a list of these for the subject's runs,
        which are averaged. A mapping's keys name the subjects, and keys such as sub-01_run-1 and
        sub-01_run-2 are one subject. What `find_states` gave is tested for its subjects' measures.
    network : {"correlation", "same_scan", "lagged"}, optional
        Plain correlations show best whether people differ. The other two show which links are
        direct. The default is "lagged" for results, and "correlation" for matrices.
    minus : list or mapping, optional
        The same subjects in a second condition. Each one's difference is then tested, and named
        subjects who lack a condition are left out with a warning.
    participants : path or pandas.DataFrame, optional
        A table with a row for each subject or visit, named in a column `participant_id` or
        `subject`, or in the index. Subjects without names take its rows in order.
    by : str, optional
        The column of `participants` to test, which holds groups or numbers; or the interaction of
        two columns, written "group*age".
    adjust : str or list of str
        The columns to allow for, such as age and site.
    categories : str or list of str
        The columns whose numbers are only labels, such as sites 1, 2, 3. `Levels` in the table's
        JSON sidecar, or a categorical dtype, says the same.
    reference : str or list of str
        The group that is subtracted from the others. By default it is the first in sort order.
    families : str, optional
        The column that names each subject's family. Families are then rearranged whole.
    systems : path, DataFrame or mapping, optional
        Each region's system: a table with the columns `region` and `system`, and for figures `x`,
        `y` and `z`. By default they come from names such as Schaefer's, or else from the data.
    even_scans : bool, optional
        Whether to cut the longer runs, so that the number of scans does not go with the contrast.
        By default they are cut if it does, but for the lagged network, which is sampled anew.
    permutations : int
        How many random arrangements of the subjects each p is based on.
    seed : int
        Decides those arrangements.

    Returns
    -------
    xarray.Dataset
        `whole_p` answers whether the network as a whole shows the effect. Where it does is given
        at three levels, each with a p that allows for all its tests at once.

        Pairs, by (receiver, sender): the effect `mean`, which is the subjects' mean, a difference
        or a slope; its 95% interval from `lower` to `upper`; `t`; the standardised `effect_size`;
        `p_uncorrected`; the false discovery rate `q`; the family-wise `p`, from `statistic`;
        `significant`; the number of subjects `n`; and for the lagged network the `lag` of all
        these. `significant` means a p of at most 0.05 and, for a plain mean of direct links, a
        size beyond what a bias shared by all subjects could give.

        Components: each pair's `component`, or 0, and its `component_p`.

        Systems: `system_mean`, `system_p` and so on, and each region's `system`.

        With three groups or more, a pair's values are those of its `leading` comparison, and
        `comparison_mean`, `comparison_p`, `comparison_whole_p` and so on hold every comparison.
        By subject there are its own `effects`, its `scans`, and the regions that are `present`.
        Without `by`, `split_half` holds correlations between the networks of random halves of the
        subjects. The attribute `summary` gives the `findings` and the `warnings` in words.

    Raises
    ------
    InputError
        If a run is given twice, the design cannot be tested, or the runs differ in their regions
        or drift period or, for the lagged network, in their TR or lags.

    Examples
    --------
    >>> results = {name: analyse(y, lags=0, test_change=False) for name, y in tables.items()}
    >>> found = group_test(
    ...     results, network="correlation", participants="people.tsv", by="group", adjust="age"
    ... )
    >>> print(found.summary)
    """
    adjust, categories, reference = map(_as_list, (adjust, categories, reference))
    if (participants is None) != (by is None and families is None) or (len(adjust) and by is None):
        raise InputError("give both `participants` and `by`, the name of its column to test")
    if even_scans not in (None, False, True):
        raise InputError(f"even_scans must be True, False or None, not {even_scans!r}")

    def design_for(subjects: list[str], visits: Any, warnings: list[str]) -> GroupDesign:
        design = design_of(
            subjects, participants, by, adjust, categories, reference, families, visits
        )
        refuse_unknown_reference([design], reference)
        return replace(design, warnings=warnings + design.warnings)

    options = GroupOptions(systems, even_scans, permutations, seed)
    difference = "" if minus is None else _DIFFERENCE
    if isinstance(results, xr.Dataset) and "state" in results:
        from tvp_tvar.states.comparison import measures_test  # which builds on this package

        parts: list[Any] = [results] if minus is None else [results, minus]
        if not isinstance(parts[-1], xr.Dataset):
            raise InputError("`minus` must be other runs of these states: states.sel(run=[...])")
        owners = [list(dict.fromkeys(part["run_subject"].values.tolist())) for part in parts]
        both = [subject for subject in owners[0] if subject in owners[-1]]
        dropouts = dropout_warning(sorted(set(owners[0]) ^ set(owners[-1])))
        return measures_test(parts, design_for(both, (), dropouts), options, difference)

    conditions, warnings = [subject_networks(results, network)], list[str]()
    if minus is not None:
        conditions, warnings = paired(conditions[0], subject_networks(minus, network))
    visits = [visit for networks in conditions for visit in networks.visits]
    design = design_for(conditions[0].subjects, visits, warnings)
    return connection_test(conditions, design, options, difference)


def _as_list(names: Any) -> list[Any]:
    """Return one name, any collection of names, or None as a list."""
    if names is None:
        return []
    return [names] if np.isscalar(names) else list(names)
