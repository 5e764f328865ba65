import numpy as np
import pandas as pd
import pytest

from tvp_core.errors import InputError
from tvp_tvar.groups.participants import design_of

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
        (TABLE, "Age", (), "'Age' is not among participant_id, age, sex"),
        (TABLE.replace("sub-02", "sub-04"), "age", (), "no row for the subjects 02"),
        (TABLE + "sub-2\t1\tF\n", "age", (), "several rows for the subjects 02"),
        (TABLE.replace("40.5", "89+"), "age", (), r"'89\+' for subject 10"),
        (TABLE.replace("28.5\tM", "28.5\tX"), "sex", (), "holds F, M, X"),
        (TABLE.replace("M", "F"), "sex", (), "two groups"),
        (TABLE.replace("participant_id", "who"), "age", (), "no line names"),
        (TABLE.replace("40.5", "30.5").replace("28.5", "20.5"), "age", ["sex"], "cannot tell"),
    ],
)
def test_a_faulty_table_is_named_with_the_cause(tmp_path, text, by, adjust, message):
    with pytest.raises(InputError, match=f"participants.tsv.*{message}"):
        design(tmp_path, text, by, adjust)
