"""The expansion of wildcards, which Windows leaves to the command."""

from pathlib import Path

from rmtools.cli.windows import expand_wildcards


def test_wildcards_match_files_in_order_and_other_words_stay(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("runs [old]").mkdir()
    for name in ("B.deck", "a.deck", "c.yaml", "runs [old]/d.deck"):
        Path(name).touch()
    others = ["y ~ a*b", "~ x", "%PATH%", "components.*.mtbf=5", "*.csv"]
    assert expand_wildcards(["*.deck", *others]) == ["a.deck", "B.deck", *others]
    assert [*map(Path, expand_wildcards(["runs [old]/?.deck"]))] == [Path("runs [old]/d.deck")]
