import re
import runpy
from pathlib import Path

import pytest

from cosim.cli import main

DOCS = Path(__file__).parents[1] / "docs"


def test_the_reference_is_what_make_docs_would_write():
    reference = runpy.run_path(str(DOCS / "make_reference.py"))["reference"]
    assert (DOCS / "reference.md").read_text(encoding="utf-8") == reference()


def test_the_audit_in_the_manual_gives_the_revenue(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    main(["+scenario=ercot_2019", "days=1", "out=outputs/run"])
    (code,) = re.findall(r"```python\n(.*?)```", (DOCS / "results.md").read_text("utf-8"), re.S)
    names = {}
    exec(code, names)
    assert names["revenue"] == pytest.approx(float(names["run"].revenue))
