"""Each kind of report, in a real browser with the network off."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
import xarray

import cosim
from cosim.cli import main
from cosim.results.plot import plot

MARKUP = "<img src=x onerror=alert(1)>"
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
_CHARTS = """[...document.querySelectorAll(".chart")].map(chart => ({
  caption: chart.previousElementSibling.textContent,
  marks: chart.querySelectorAll(".cartesianlayer :is(.point, .js-line, .hm image)").length,
  axes: [...chart.querySelectorAll(".xtitle, .ytitle")].map(title => title.textContent),
}))"""
_NAMED_AXES = {"month", "market day", "seed", "case", "data.day_ahead"}


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("no browser: put Chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_QUIET)


@contextmanager
def shown(browser, path):
    """The page. It must ask for nothing, complain of nothing, and draw every figure."""
    trouble = []
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.on("console", lambda line: line.type == "error" and trouble.append(line.text))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("request", lambda asked: asked.url.startswith("http") and trouble.append(asked.url))
        page.goto(Path(path).resolve().as_uri())
        for chart in page.evaluate(_CHARTS):
            assert chart["marks"], chart
            assert chart["axes"], chart
            assert all("(" in title or title in _NAMED_AXES for title in chart["axes"]), chart
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        yield page
    assert trouble == []


def captions(page):
    return " | ".join(page.locator("figcaption").all_inner_texts())


def test_a_runs_report(browser, tmp_path):
    result = cosim.run("ercot_2019", {"days": 15, "out": tmp_path})
    assert main(["report", str(tmp_path / "result.nc")]) == 0
    with shown(browser, tmp_path / "result.html") as page:
        assert page.locator(".tile b").first.inner_text() == f"{float(result.revenue):,.0f} $"
        assert "Synthetic input: day ahead" in page.locator(".banner").inner_text()
        assert page.locator(".chart").count() == 12
        trace = page.locator("figure", has_text="Drag to zoom").locator(".chart")
        trace.scroll_into_view_if_needed()
        before, box = trace.locator(".xtick").all_text_contents(), trace.bounding_box()
        page.mouse.move(box["x"] + 300, box["y"] + 150)
        page.mouse.down()
        page.mouse.move(box["x"] + 340, box["y"] + 150, steps=4)
        page.mouse.up()
        assert trace.locator(".xtick").all_text_contents() != before


def test_a_calm_run_with_no_battery_and_no_trace(browser, run, steady, tmp_path):
    result = run(*steady(speed=1.0), "battery.power_mw=0", "trace.hours=0")
    with shown(browser, cosim.report(result, tmp_path / "calm.html")) as page:
        assert "This plant has none" in page.inner_text("body")
        assert "day ahead" not in page.locator(".banner").inner_text()


@pytest.mark.usefixtures("cases_run_here")
def test_a_sweeps_report_in_which_a_users_text_stays_text(browser, series_file, tmp_path):
    prices = series_file(price=20.0).rename(tmp_path / f"{MARKUP}.csv")
    keys = {"battery.energy_mwh": [0, 8], "seed": [0, 1], "data.day_ahead": [prices, "</script>"]}
    with pytest.warns(UserWarning, match="No such file"):
        sweep = cosim.sweep("ercot_2019", {"days": 1, "workers": 1, "out": tmp_path, **keys})
    with shown(browser, cosim.report(sweep)) as page:
        for caption in ("against battery.energy_mwh", "npv over", "each seed", "each MWh"):
            assert caption in captions(page)
        for text in (MARKUP, "4 of 8", "Failed cases", "npv P90", "The value of one more MWh"):
            assert text in page.inner_text("body")
        assert page.locator("img").count() == 0


def test_a_studys_report(browser, run, tmp_path):
    result = run("scenario=agc_hour")
    with shown(browser, cosim.report(result, tmp_path / "study.html")) as page:
        assert page.locator("img").count() == 1
        assert f"{result.tracking_rmse.sel(case='wppc'):.3f}" in page.inner_text("table")


def test_a_plot_names_its_stand_ins_and_what_else_the_summary_warns_of():
    other_year = "OTHER YEAR: the wind of 2013 (St. Paul.csv) is laid on the run's dates."
    warnings = f"SYNTHETIC: agc. It is seeded.\n{other_year} That flatters revenue."
    result = xarray.Dataset(attrs={"title": "a", "source_agc": "synthetic", "stand_ins": warnings})
    titles = []
    plot(result, lambda _, figure: titles.append(figure.get_suptitle()))
    assert titles == [f"a\n(agc synthetic)\n{other_year}"]


def test_a_report_replaces_a_report_and_no_other_file(run, tmp_path):
    path = cosim.report(run(), tmp_path / "a.html")
    assert cosim.report(run("scenario=agc_hour"), path).read_text("utf-8").count("<img") == 1
    path.write_text("mine")
    with pytest.raises(cosim.InputError, match="no report of cosim's"):
        cosim.report(run(), path)
    assert path.read_text() == "mine"


def test_the_longest_trace_keeps_a_report_under_10_mb(run, tmp_path):
    report = cosim.report(run("days=5", "trace.hours=120"), tmp_path / "a.html")
    assert report.stat().st_size < 9e6  # a year's other charts add 0.3 MB
