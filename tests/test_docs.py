import doctest
import re
import runpy
import sys
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest

import cosim
from cosim.cli import main

DOCS = Path(__file__).parents[1] / "docs"


def run_code_of(page):
    names = {}
    for code in re.findall(r"```python\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S):
        exec(code, names)
    return names


def test_the_reference_is_what_make_docs_would_write():
    reference = runpy.run_path(str(DOCS / "make_reference.py"))["reference"]
    assert (DOCS / "reference.md").read_text(encoding="utf-8") == reference()


def test_every_link_leads_to_a_file_and_a_heading():
    links = [
        (page, link)
        for page in (DOCS.parent / "README.md", *DOCS.glob("*.md"))
        for link in re.findall(r"]\((?!http)([^) ]+)\)", page.read_text("utf-8"))
    ]

    def leads(page, link):
        name, _, anchor = link.partition("#")
        if not (target := page.parent / name if name else page).exists() or not anchor:
            return target.exists()
        headings = re.findall(r"^#+ (.+)", target.read_text("utf-8"), re.M)
        return anchor in {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}

    assert len(links) > 100
    assert [(page.name, link) for page, link in links if not leads(page, link)] == []


def test_the_audit_in_the_manual_gives_the_revenue(in_an_empty_folder, steady):
    prices = steady(
        speed=lambda h: 9 + 6 * np.sin(h), real_time=lambda h: 60 * np.sin(h), up=90.0, down=40.0
    )
    disobedient = "controller=pmc", "offer=fixed_share", "offer.subsidy_per_mwh=5", *prices
    main(["+scenario=ercot_2019", "days=1", "out=outputs/run", *disobedient])
    names = run_code_of("results.md")
    assert all(item.sum() != 0 for item in names["cash"].values())
    assert names["revenue"] == pytest.approx(float(names["run"].revenue))


def test_the_tutorial_runs_to_a_battery_size(in_an_empty_folder, capsys):
    names = run_code_of("tutorial.md")
    assert re.search(r"A cautious choice: (0|4|8|16)\.0 MWh", capsys.readouterr().out)
    assert names["seeds"].npv.sel(seed=0, battery_energy_mwh=16) == names["run"].npv
    assert names["seeds"].npv.sel(seed=0, battery_energy_mwh=0) == names["without"].npv
    for written in ("first.html", "sizes/sweep.html", "seeds/tables/sweep.csv"):
        assert Path("outputs", written).is_file()


@pytest.mark.usefixtures("in_an_empty_folder", "cases_run_here")
@pytest.mark.parametrize("name", [name for name in cosim.__all__ if name != "__version__"])
def test_each_public_name_has_an_example_that_runs(name, monkeypatch):
    # cosim finds a user's class by its module, which for an example typed in is `__main__`.
    monkeypatch.setitem(sys.modules, "__main__", typed_in := ModuleType("__main__"))
    example = doctest.DocTestParser().get_doctest(getattr(cosim, name).__doc__, {}, name, None, 0)
    example.globs, typed_in.cosim = vars(typed_in), cosim
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)
