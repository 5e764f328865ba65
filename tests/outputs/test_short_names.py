import pytest
from hypothesis import given
from hypothesis import strategies as st

from tvp_tvar.shared.short_names import LONGEST_LABEL, short_labels


def test_what_all_names_share_is_dropped():
    ends = [f"{side}_{system}_PFC_1" for side in ("LH", "RH") for system in ("Default", "Cont")]
    ends += ["LH_Vis_1", "RH_SalVentAttn_FrOperIns_1"]
    assert short_labels([f"7Networks_{end}" for end in ends]) == ends


@pytest.mark.parametrize(
    "names", [["ROI_1", "ROI_2"], ["Frontal_Inf_Oper_L", "Precuneus_L"], ["Brain region 1"]]
)
def test_names_that_fit_and_need_all_their_words_stay(names):
    assert short_labels(names) == names


def test_long_names_keep_the_words_that_tell_them_apart():
    names = [
        f"{side} {height} Temporal Gyrus, {part} division"
        for side in ("Left", "Right")
        for height in ("Superior", "Middle")
        for part in ("anterior", "posterior")
    ]
    labels = short_labels([*names, "Left Frontal Pole"])
    assert labels[0].startswith("Left Sup")
    assert all(("ant" in label) != ("post" in label) for label in labels[:-1])
    assert labels[-1] == "Left Frontal Pole"


WORDS = st.sampled_from(["7Networks", "LH", "Default", "SalVentAttnAAAA", "SalVentAttnAAAB", "1"])


@given(st.lists(st.lists(WORDS, min_size=1, max_size=9).map("_".join), min_size=1, unique=True))
def test_labels_are_short_and_distinct(names):
    labels = short_labels(names)
    assert len(set(labels)) == len(names)
    assert all(0 < len(label) <= LONGEST_LABEL for label in labels)
