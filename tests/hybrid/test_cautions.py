import copy
import json
import pickle

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import tvp_tvar
from tvp_tvar.shared.cautions import Caution, code_of, prefixed, with_cautions, with_codes


@given(st.text(min_size=1), st.text())
def test_a_code_survives_pickling_copying_and_json(code, text):
    caution = Caution(code, text)
    stored = json.dumps(with_codes({"runs": [{"warnings": [caution]}]}))
    read = with_cautions(json.loads(stored))
    assert read == {"runs": [{"warnings": [text]}]}
    copies = pickle.loads(pickle.dumps(caution)), copy.deepcopy(caution)
    for again in (*copies, read["runs"][0]["warnings"][0]):
        assert (again, again.code) == (text, code)


def test_a_prefix_keeps_the_code_and_plain_text_has_none():
    assert prefixed("run 2: ", Caution("jump", "It jumps.")).code == "jump"
    assert code_of("It jumps.") == ""


def test_a_saved_result_keeps_its_codes(tmp_path):
    result = tvp_tvar.analyse(np.random.default_rng(0).normal(size=(24, 3)), lags=0)
    result.save(tmp_path / "a.nc")
    assert [w.code for w in tvp_tvar.load(tmp_path / "a.nc").warnings] == ["few_scans"]
