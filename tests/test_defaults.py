"""The versions of the first-draft selections."""

from support import PANEL, refusal_of, results_of

import reportgen

INSURER = {"company": "1767", "units": "thousands"}


def test_init_writes_the_version_that_estimate_uses(tmp_path):
    reportgen.init(tmp_path, PANEL, as_of=1997, **INSURER)
    assert reportgen.load(tmp_path).settings.defaults == 2
    assert results_of(tmp_path)["total"] == reportgen.estimate(PANEL, as_of=1997, **INSURER)["total"]
    assert "no version 3" in refusal_of(reportgen.estimate, PANEL, defaults=3, **INSURER)


def test_rollforward_keeps_the_old_version_and_offers_the_new(tmp_path):
    reportgen.init(tmp_path / "old", PANEL, as_of=1996, **INSURER)
    file = tmp_path / "old" / "engagement.yaml"
    file.write_text(file.read_text(encoding="utf-8").replace("defaults: 2", ""), encoding="utf-8")
    notes = reportgen.rollforward(tmp_path / "old", tmp_path / "new", PANEL, as_of=1997)
    assert any("set `defaults: 2`" in note for note in notes)
    first = reportgen.estimate(PANEL, as_of=1997, defaults=1, **INSURER)
    assert results_of(tmp_path / "new")["total"]["net"]["range"] == first["total"]["net"]["range"]
