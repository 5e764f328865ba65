import subprocess

from workflow_scripts.common import provenance


def test_edited_code_is_a_local_change_and_a_published_result_is_not(tmp_path, monkeypatch):
    def git(*arguments):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        return subprocess.check_output(["git", *identity, *arguments], cwd=tmp_path, text=True)

    (tmp_path / "results").mkdir()
    code, result = tmp_path / "code.py", tmp_path / "results/table.tsv"
    code.touch()
    result.touch()
    git("init")
    git("add", ".")
    git("commit", "--no-gpg-sign", "--message", "Start")
    commit = git("rev-parse", "HEAD")[:12]
    monkeypatch.setattr(provenance, "_ROOT", tmp_path)

    result.write_text("new")
    assert provenance.software()["commit"] == commit
    code.write_text("new")
    assert provenance.software()["commit"] == f"{commit} with local changes"
