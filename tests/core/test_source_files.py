import subprocess
import sys

import pytest

from workflow_scripts.planning.code_hashes import code_digest


def test_a_digest_follows_the_code_but_not_its_prose(tmp_path):
    def digest(text):
        # A file is read once, so each text gets its own.
        module = tmp_path / f"module_{len(list(tmp_path.iterdir()))}.py"
        module.write_text(text)
        return code_digest(module)

    plain = digest("def f(x):\n    return x + 1\n")
    assert plain == digest('"""Why."""\ndef f( x ):\n    "What."\n    return x+1  # how\n')
    assert plain != digest("def f(x):\n    return x + 2\n")


@pytest.mark.slow
def test_the_sampler_loads_no_workflow_or_table_library():
    program = "import sys, tvp_core.fitting; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"snakemake", "nilearn", "matplotlib", "pandas"} & set(loaded)
