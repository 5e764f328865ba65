import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tvp_core.errors import InputError
from tvp_tvar.groups.design import design_of

SUBJECTS = ["01", "02", "03", "10"]
TABLE = (
    "participant_id\tage\tsex\nsub-10\t40.5\tF\nsub-01\t20.5\tM\nsub-02\t30.5\tF\nsub-03\t28.5\tM\n"
)


def design(tmp_path, text, by="age", adjust=(), encoding="utf-8"):
    (tmp_path / "participants.tsv").write_bytes(text.encode(encoding))
    return design_of(SUBJECTS, tmp_path / "participants.tsv", by, adjust)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TABLE, "utf-8"),
        (TABLE.replace("\t", ",").replace("\n", "\r\n"), "utf-8-sig"),
        (TABLE.replace("\t", ";").replace(".", ","), "utf-16"),
        (
            TABLE.replace("sub-0", "").replace("participant_id", "Subject") + "sub-99\t1\tX\n",
            "ascii",
        ),
    ],
)
def test_a_table_reads_the_same_however_saved(tmp_path, text, encoding):
    assert design(tmp_path, text, encoding=encoding).x == pytest.approx([-9.5, 0.5, -1.5, 10.5])


def test_a_frame_may_have_the_subjects_as_its_index():
    table = pd.DataFrame({"dose": [5, 5, 0, 0]}, index=[10, 3, 2, 1])
    found = design_of(SUBJECTS, table, "dose")
    assert np.sign(found.x).tolist() == [-1, -1, 1, 1]
    assert found.contrast == "dose 5 minus 0 (2 and 2 subjects)"


def test_a_subject_without_a_value_is_left_out_by_name(tmp_path):
    found = design(tmp_path, TABLE.replace("30.5", "n/a"))
    assert found.subjects == ["01", "03", "10"]
    assert found.warnings[0].endswith("value: 02.")


@pytest.mark.parametrize(
    ("text", "by", "adjust", "message"),
    [
        (TABLE, "years", (), "'years' is not among participant_id, age, sex"),
        (TABLE.replace("sub-02", "sub-04"), "age", (), "no row for the subjects 02"),
        (TABLE + "sub-2\t1\tF\n", "age", (), "several rows for the subjects 02"),
        (TABLE.replace("40.5", "old"), "age", (), "'old' for subject 10"),
        (TABLE.replace("28.5\tM", "28.5\tX"), "sex", (), "holds F, M, X"),
        (TABLE.replace("M", "F"), "sex", (), "two groups"),
        (TABLE.replace("participant_id", "who"), "age", (), "no line names"),
        (TABLE.replace("40.5", "30.5").replace("28.5", "20.5"), "age", ["sex"], "cannot tell"),
    ],
)
def test_a_faulty_table_is_named_with_the_cause(tmp_path, text, by, adjust, message):
    with pytest.raises(InputError, match=f"participants.tsv.*{message}"):
        design(tmp_path, text, by, adjust)


STUDY = pd.DataFrame(
    {
        "participant_id": [f"sub-{number:02}" for number in range(1, 13)],
        "group": np.where([1, 1, 1, 0, 1, 0, 0, 1, 0, 0, 0, 1], "ADHD", "Control"),
        "site": np.repeat([1, 2, 3], 4),
        "medication": ["none", "alpha", "-"] * 4,
        "age": [89, 82, 60, 61, 69, 64, 74, 67, 61, 86, 61, 72],
    }
)


def of_study(table, adjust, by="group", **options):
    return design_of(STUDY["participant_id"].tolist(), table, by, adjust, **options)


def saved(folder, table, sidecar=None):
    table.to_csv(folder / "participants.tsv", sep="\t", index=False, na_rep="n/a")
    if sidecar:
        (folder / "participants.json").write_text(json.dumps(sidecar))
    return folder / "participants.tsv"


def test_numbered_sites_are_categories_and_only_a_guess_is_warned_of(tmp_path):
    words = of_study(STUDY.assign(site=STUDY["site"].map("s{}".format)), ["site"])
    guessed = of_study(saved(tmp_path, STUDY), ["site"])
    assert "3 different whole numbers, which are read as categories" in guessed.warnings[0]
    told = [
        of_study(saved(tmp_path, STUDY, {"site": {"Levels": {"1": "harbour"}}}), ["site"]),
        of_study(STUDY, ["site"], categories=["site"]),
        of_study(STUDY.astype({"site": "category"}), ["site"]),
    ]
    assert not any(found.warnings for found in told)
    for found in (guessed, *told):
        assert found.x == pytest.approx(words.x)
        assert found.contrast.endswith("adjusted for site (3 categories)")
    amounts = of_study(saved(tmp_path, STUDY, {"site": {"Units": "km"}}), ["site"])
    assert amounts.nuisance.shape[1] == 2 and not amounts.warnings


def test_numbered_groups_are_tested_as_a_slope_only_with_a_warning():
    assert "read as amounts" in of_study(STUDY, [], by="site").warnings[0]
    as_groups = of_study(STUDY, [], by="site", categories=["site"])
    assert list(as_groups.comparisons) == ["2 minus 1", "3 minus 1", "3 minus 2"]


def test_none_and_a_dash_are_levels_among_words_and_gaps_among_numbers(tmp_path):
    found = of_study(saved(tmp_path, STUDY), ["medication"])
    assert len(found.subjects) == 12 and found.nuisance.shape[1] == 3
    assert len(of_study(STUDY.replace({"age": {82: "-"}}), ["age"]).subjects) == 11


def test_headers_levels_and_capped_ages_as_people_type_them(tmp_path):
    typed = STUDY.replace({"age": {89: "89+"}})
    typed.loc[0, "group"] = "adhd"
    typed.columns = ["Participant ID", "GROUP", "site", "medication", "Age"]
    clean = of_study(STUDY, ["age"])
    for found in (of_study(typed, ["age"]), of_study(saved(tmp_path, typed), ["age"])):
        assert found.x == pytest.approx(clean.x) and found.contrast == clean.contrast
        assert found.warnings == ["In group, adhd is read as ADHD.", "In age, 89+ is read as 89."]


@pytest.mark.parametrize(("header", "oldest"), [("ID", ">89"), ("Subj", "89 +"), ("sub", "≥89")])
def test_other_names_for_the_subject_and_the_oldest_age(tmp_path, header, oldest):
    typed = STUDY.replace({"age": {89: oldest}}).rename(columns={"participant_id": header})
    assert of_study(saved(tmp_path, typed), ["age"]).x == pytest.approx(of_study(STUDY, ["age"]).x)
    assert of_study(STUDY.set_index("participant_id").assign(ID=7), []).x[0] == pytest.approx(-0.5)


def test_a_slip_in_a_level_is_mended_or_pointed_out():
    table = STUDY.assign(arm=["alpha.", "ａｌｐｈａ", "alhpa", *["alpha", "beta", "alpha"] * 3])
    found = of_study(table, ["arm"])
    assert found.contrast.endswith("arm (3 categories)")
    assert "only one subject has alhpa." in found.warnings[-1]


def test_levels_that_the_sidecar_tells_apart_by_case_stay_apart(tmp_path):
    table = STUDY.assign(gene=["AA", "Aa", "aa"] * 4)
    path = saved(tmp_path, table, {"gene": {"Levels": dict.fromkeys(["AA", "Aa", "aa"], "")}})
    assert of_study(path, ["gene"]).nuisance.shape[1] == 3


def test_a_damaged_sidecar_and_two_subjects_with_one_row_are_refused(tmp_path):
    (tmp_path / "participants.json").write_text("{site")
    with pytest.raises(InputError, match="participants.json"):
        of_study(saved(tmp_path, STUDY), [])
    with pytest.raises(InputError, match="one and the same row for the subjects sub-01, 1"):
        design_of(["sub-01", "1", "2"], STUDY, "group")


@pytest.mark.slow
@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.sampled_from(
        [
            [1, 2, 3, None],
            [0.5, 2.0, 7.25, np.nan],
            [" a", "A ", "none", pd.NA],
            [True, False, None],
        ]
    ).flatmap(lambda cells: st.lists(st.sampled_from(cells), min_size=12, max_size=12))
)
def test_a_frame_gets_what_the_same_file_gets(tmp_path_factory, cells):
    table = STUDY.assign(**{" other ": cells}, participant_id=np.arange(1.0, 13))

    def outcome(source):
        try:
            found = of_study(source, ["other"])
        except InputError as error:
            return str(error).partition(": ")[2]
        return found.subjects, found.x.round(9).tolist(), found.contrast, found.warnings

    assert outcome(table) == outcome(saved(tmp_path_factory.mktemp("table"), table))
