"""Writing the HTML report of a run, a study or a sweep."""

from base64 import b64encode
from importlib import resources
from pathlib import Path
from types import ModuleType

from jinja2 import Environment, StrictUndefined
from plotly.offline import get_plotlyjs
from xarray import Dataset

from cosim.config.compose import configure
from cosim.config.layers import options
from cosim.data.config import STAND_IN
from cosim.errors import InputError
from cosim.machine.files import atomic
from cosim.machine.packages import VERSION
from cosim.reports.parts import Page, study_parts
from cosim.results.analysis import config_in
from cosim.results.file import writing
from cosim.results.summary import sources
from cosim.running import scenario_module, sweep_module

_MARK = b'<meta name="generator" content="cosim'


def write_report(result: Dataset, path: Path) -> Path:
    """Write a result's report to `path`. It may replace an earlier report, but no other file."""
    with writing(path.name, path.parent):
        if path.exists() and _MARK not in path.read_bytes()[:500]:
            raise InputError(f"{path} exists, and is no report of cosim's. Move it away first.")
    text = _html(result, _page(result))
    with writing(path.name, path.parent):
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic(path) as scratch:
            scratch.write_text(text, encoding="utf-8")
    return path


def _page(result: Dataset) -> Page:
    config = config_in(result)
    try:
        if "sweep" in result.attrs:
            return sweep_module("page").page(result)
        scenario = _scenario(config["name"])
        if hasattr(scenario, "page"):
            return scenario.page(result)
        return Page([], study_parts(result, scenario.sections(result), scenario.draw))
    except (KeyError, AttributeError) as error:
        raise InputError(
            f"{result.encoding.get('source', 'The result')} lacks something that a report needs: "
            f"{error}. Give the whole result, as cosim wrote it."
        ) from error


def _scenario(name: str) -> ModuleType:
    """Find a scenario by its name, since a file from elsewhere must not choose what is imported."""
    if name not in options()["scenario"]:
        raise KeyError(f"the scenario {name}")
    return scenario_module(configure([f"scenario={name}"]))


def _html(result: Dataset, page: Page) -> str:
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    environment.filters["base64"] = lambda content: b64encode(content).decode()
    environment.filters["kind"] = lambda block: type(block).__name__
    template = resources.files(__package__).joinpath("page.html").read_text("utf-8")
    inputs = sources(result)
    return environment.from_string(template).render(
        page=page,
        about=result.attrs,
        inputs=inputs,
        stand_ins={
            word: [kind.replace("_", " ") for kind, source, _ in inputs if source == word]
            for word in STAND_IN
        },
        version=VERSION,
        plotly=get_plotlyjs,
    )
