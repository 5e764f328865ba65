"""Each region gets its own name, however its atlas's table is laid out."""

import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tvp_core import InputError
from tvp_tvar.inputs.labels import read_labels
from tvp_tvar.inputs.tables.text import InputWarning

NAMES = {"Front": 1, "Back": 2}
SPACED = {"Frontal Pole": 1, "Area 44, dorsal": 2}
AAL = {"Precentral_L": 2001, "Precentral_R": 2002}
FSL = "<atlas><header><type>{}</type></header><data>{}</data></atlas>"
FSL_LABELS = '<label index="{}" x="4">Front</label><label index="{}" x="9">Back </label>'


@pytest.fixture
def read(tmp_path):
    def read(text, present):
        (tmp_path / "labels.txt").write_text(text)
        return read_labels(tmp_path / "labels.txt", set(present))

    return read


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 Front 2001\r\n2 Back 2002\r\n\r\n", NAMES),
        ("# FreeSurfer\n0 Unknown 0 0 0 0\n1   Front  2 2 3 0\n2   Back 1 5 6 0\n", NAMES),
        ("name;colour;index\nFront;red;1\nBack;blue;2\n", NAMES),
        ("ROI,Region\n1,Front\n2,Back\n", NAMES),
        (",label,name\n0,1,Front\n1,2,Back\n", NAMES),
        ("index,label,name\n0,1,Front\n1,2,Back\n", NAMES),
        ('"id" "name"\n"1" 1 "Front"\n"2" 2 "Back"\n', NAMES),
        ("My atlas\nindex\tname\n0\tBackground\n1\tFront\n2\tBack\n", NAMES),
        ("1 Frontal Pole\n2 Area 44, dorsal\n", SPACED),
        ("index name\n1 Frontal Pole\n2 Area 44, dorsal\n", SPACED),
        ("1 Frontal Pole 9 9 9 0\n2 Area 44, dorsal 8 8 8 0\n", SPACED),
        ("1 Network 1\n2 Network 2\n", {"Network 1": 1, "Network 2": 2}),
        (
            '# ITK-SnAP\n 0 0 0 0 0 0 0 "Clear Label"\n 1 255 0 0 1 1 1 "Frontal Pole"\n'
            ' 2 0 255 0 0.5 1 1 "Area 44, dorsal"\n',
            SPACED,
        ),
        ("FAG\tPrecentral_L\t2001\nFAD\tPrecentral_R\t2002\n", AAL),
        ("FAG Precentral_L 2001\nFAD Precentral_R 2002\n", AAL),
        ("1 Precentral_L 2001\n2 Precentral_R 2002\n", AAL),
        ("2001 Precentral_L left\n2002 Precentral_R right\n", AAL),
        (
            '<?xml version="1.0" encoding="ISO-8859-1"?>\n<atlas><data>'
            "<label><index>2001</index><name>Precentral_L</name></label>"
            "<label><index>2002</index><name>Precentral_R</name></label></data></atlas>",
            AAL,
        ),
        (FSL.format("Label", FSL_LABELS.format(1, 2)), NAMES),
    ],
)
def test_layouts(read, text, expected):
    with warnings.catch_warnings(action="error"):
        assert read(text, expected.values()) == expected


@pytest.mark.parametrize(
    ("text", "present", "note"),
    [
        ("index\tname\n0\tFront\n1\tBack\n", [1, 2], "'Front' is value 1"),
        (",name\n0,Front\n1,Back\n", [1, 2], "'Front' is value 1"),
        (FSL.format("Probabilistic", FSL_LABELS.format(0, 1)), [1], "'Front' is value 1"),
        ("name\nBackground\nFront\nBack\n", [1, 2], "in order: 'Front' is 1"),
        ("0 Hintergrund\n1 Front\n2 Back\n", [1, 2], "taken as the background"),
        ("index,value,name\n1,2,Front\n2,1,Back\n", [1, 2], "index was taken"),
    ],
)
def test_what_is_assumed_is_said(read, text, present, note):
    with pytest.warns(InputWarning, match=note):
        assert read(text, present) == NAMES


@pytest.mark.parametrize(
    ("text", "present", "message"),
    [
        ("0 a\n1 b\n2 c\n3 d\n", [1, 2], "gives 'a' the value 0"),
        ("1 a\n2 b\n", [2001, 2002], "names the values 1, 2, but the atlas holds 2001, 2002"),
        ("1,a\n2,a\n", [1, 2], "'a' or its value 2 is repeated"),
        ("1,a\nx,b\n", [1, 2], "line 2: expected a voxel value"),
        ("Front\nBack\n", [1, 2, 3], "lists 2 names without values, but the atlas has 3"),
        ("<atlas><label>", [1], "not valid XML"),
    ],
)
def test_refusals(read, text, present, message):
    with pytest.raises(InputError, match=f"labels.txt.*{message}"):
        read(text, present)


@pytest.mark.filterwarnings("ignore::tvp_tvar.inputs.tables.text.InputWarning")
@given(st.lists(st.sampled_from([*'012,\t  \n\n"#<', "a", "b_c", "name", "index"]), max_size=25))
def test_any_text_gives_names_or_an_input_error(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "noise.txt"
    path.write_text("".join(pieces))
    try:
        assert {1, 2} & set(read_labels(path, {1, 2}).values())
    except InputError as error:
        assert "noise.txt" in str(error)
