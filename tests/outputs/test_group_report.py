import contextlib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.outputs.made_up_hybrid import analysis
from tests.outputs.test_hybrid_report import OUT, opened, printed, write_pages
from tests.outputs.test_report import choose, drawn
from workflow_scripts.common.files import write_json, write_tsv
from workflow_scripts.group import run_tests
from workflow_scripts.group.planning import group_files, questions
from workflow_scripts.hybrid.show import _summary
from workflow_scripts.planning.configuration import load_config

pytestmark = pytest.mark.slow

NAMES, SUBJECTS = ["<u>a", "b", "c"], [f"sub-{n}" for n in range(1, 9)]


@pytest.fixture(scope="module")
def group(tmp_path_factory):
    """Eight subjects with the same two lines, whose series allowed no lags."""
    folder, rng = tmp_path_factory.mktemp("group"), np.random.default_rng(1)
    regions = [dict.fromkeys("xyz") | {"name": n, "label": n, "description": ""} for n in NAMES]
    shared = {"run": "1", "rows": 22, "first_scan": 1, "tr": None, "synthetic": True}
    shared |= {"regions": regions, "notes": [], "censored": [], "events": []}
    options = load_config()["group"] | {"by": ["<b>age", "sex"], "permutations": 199}
    people = {"participant_id": SUBJECTS, "<b>age": rng.uniform(20, 60, 8), "sex": list("fm") * 4}
    with contextlib.chdir(folder):
        write_tsv(pd.DataFrame(people), Path("people.tsv"))
        infos = [OUT / f"regions/{name}.json" for name in SUBJECTS]
        saved = [OUT / f"hybrid/{name}/analysis.nc" for name in SUBJECTS]
        for name, info, path in zip(SUBJECTS, infos, saved, strict=True):
            about = shared | {"subject": name[4:], "label": name}
            result = analysis(about, np.zeros((20, 3, 3)), lags_left_out="Too smooth for lags.")
            result.same_scan["strength"] = result.same_scan["strength"] * rng.uniform(0.8, 1.2)
            result.save(path)
            write_json(about, info)
            write_json(_summary(result), path.with_name("summary.json"))
        files = group_files(OUT / "group", questions(options, 2))
        people, matrices = Path("people.tsv"), OUT / "matrices"
        run_tests.main(saved, infos, options, 2, people, "made-up", matrices, Path(files[0]))
        contents = {"group": files, "analyse": [path.with_name("summary.json") for path in saved]}
        write_pages("group", SUBJECTS, contents)
    return folder / OUT


def test_the_group_leads_with_every_test_and_a_columns_name_stays_text(page, group):
    opened(page, group / "group.html")
    contrasts = ", by <b>age", ", by sex"
    titles = [f"Correlations{by}" for by in (*contrasts, "")]
    titles += [f"Same-scan connections{by}" for by in (*contrasts, "")]
    assert page.locator("#findings dl").first.locator("dt").all_inner_texts() == titles
    assert page.locator("#group h3").all_inner_texts() == titles
    assert page.locator("#group img").count() == 6 and page.locator("#group table").count() == 9
    assert not page.locator("#findings b, #group b, u").count()
    headlines = page.locator("#findings dl").first.locator("dd").all_inner_texts()
    assert "<b>age" in headlines[0] and "sex" in headlines[1]
    assert all(text in printed(group / "group.txt") for text in headlines)


def test_the_network_view_opens_on_the_group(page, group):
    opened(page, group / "group.html")
    assert page.locator("#dataset option:checked").inner_text() == "All subjects"
    assert drawn(page) == {"0-1", "1-2"} and not page.is_visible("#time")
    choose(page, "#dataset", index=1)
    assert page.is_visible("#time")
