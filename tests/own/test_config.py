"""Scenario files, and the keys of users' classes."""

import re
from pathlib import Path

import pytest
import yaml

from cosim import InputError
from cosim.config.compose import as_yaml, configure

CLASSES = """
    class Droop(cosim.Controller):
        def __init__(self, gain=2, kp: float = 50.0, on=True, steps: int = 3, label="a",
                     table=[1, 2.5], file: Path | None = None, other=np.zeros(2)):
            pass

        def step(self, now):
            return 0.0

    class Bare(cosim.Controller):
        def step(self, now):
            return 0.0

    class Needy(Bare):
        def __init__(self, gain):
            pass

    class Child(Droop):
        def __init__(self, extra=None, **others):
            super().__init__(steps=1, **others)

    class Idle(cosim.Controller):
        pass

    class Misspelt(cosim.OfferStrategy):
        day_ahead = realtime = print

    class Seller(cosim.OfferStrategy):
        def __init__(self, subsidy_per_mwh=7.0):
            pass

        def day_ahead(self, tomorrow):
            pass
"""


@pytest.fixture(autouse=True)
def _classes(mine):
    mine(CLASSES)


def from_file(text, *words, name="own.yaml"):
    Path(name).write_text(text, encoding="utf-8")
    return configure([f"+scenario={name}", *words])


@pytest.mark.parametrize(
    "text",
    [
        "defaults: [ercot_2021]\nrules: pjm\nbattery: {energy_mwh: 8}\nstart: 2021-02-13",
        "\ufeffscenario: ercot_2021\r\nrules: pjm\r\nbattery.energy_mwh: 8\r\nstart: '2021-02-13'",
        "defaults: [conf/scenario/ercot_2021, {rules: rules/pjm.yaml}]\nbattery.energy_mwh: 8\n"
        "start: 2021-02-13",
        "# @package _global_\ndefaults:\n  - /scenario/ercot_2021\n  - override /rules: pjm\n"
        "  - _self_\nbattery:\n  energy_mwh: 8e0\nstart: 2021-02-13\ntrace: {start: ~}",
    ],
)
def test_a_scenario_file_means_what_its_keys_do_on_the_command_line(text):
    typed = ["scenario=ercot_2021", "rules=pjm", "battery.energy_mwh=8", "start=2021-02-13"]
    assert from_file(text) == configure(typed) == configure(["scenario=own"])
    assert from_file(text, "battery.energy_mwh=2").battery.energy_mwh == 2


def test_a_files_paths_and_classes_are_beside_it_and_typed_paths_are_here(mine):
    mine(CLASSES, "sub/theirs.py")
    text = "data: {wind: w.csv}\ncontroller: {_target_: theirs.Droop, file: t.csv}"
    config = from_file(text, "data.agc=a.csv", name="sub/own.yaml")
    assert Path(config.data.wind) == Path("sub/w.csv").resolve()
    assert Path(config.data.agc) == Path("a.csv").resolve()
    assert config.controller.own.keywords()["file"] == Path("sub/t.csv").resolve()


def test_arguments_are_keys_of_their_own_kind_and_survive_being_stored():
    words = "gain=0.5", "on=no", "label=007", "table=[[3, 4], x]"
    config = from_file("controller: {_target_: mine.Droop}", *(f"controller.{w}" for w in words))
    assert config.controller.own.keywords() == {
        **{"gain": 0.5, "kp": 50.0, "on": False, "steps": 3, "label": "007"},
        **{"table": [[3, 4], "x"], "file": None},
    }
    assert configure([], yaml.safe_load(as_yaml(config))) == config


def test_an_interpolation_sees_the_defaults_of_a_class():
    config = from_file("controller: {_target_: mine.Droop}", "battery.power_mw=${controller.kp}")
    assert config.battery.power_mw == 50


def test_a_class_that_passes_keywords_on_takes_its_parents_keys():
    config = from_file("controller: {_target_: mine.Child, gain: 3, extra: None}")
    assert config.controller.own.keywords() == {"extra": None, "gain": 3}


def test_an_argument_that_settlement_needs_too_sets_both():
    config = configure(["scenario=ercot_2019", "offer._target_=mine.Seller"])
    assert (config.offer.name, config.offer.subsidy_per_mwh) == ("own", 7)


def test_another_option_or_class_leaves_the_files_arguments_behind():
    text = "controller: {_target_: mine.Droop, gain: 3}"
    assert from_file(text, "controller=pmc").controller.own is None
    with pytest.raises(InputError, match="kq is not a key"):
        from_file(text, "controller=wppc", "controller.kq=1")
    assert from_file(text, "controller._target_=null").controller.name == "wppc"
    assert from_file(text, "controller._target_=mine.Bare").controller.own.keywords() == {}
    assert from_file(text, "controller._target_=mine.Needy").controller.own.keywords()["gain"] == 3


def test_an_edited_file_is_read_again(mine):
    def gain():
        return from_file("controller: {_target_: mine.Droop}").controller.own.keywords()["gain"]

    before = gain()
    mine(CLASSES.replace("gain=2", "gain=4"))
    assert (before, gain()) == (2, 4)


def test_a_stored_config_cannot_choose_the_folder_whose_code_runs(mine):
    mine(CLASSES + "\n    Path('ran').touch()", "sub/theirs.py")
    stored = {"name": "ercot_2019", "code_dir": "sub", "controller": {"_target_": "theirs.Bare"}}
    with pytest.raises(InputError, match="code_dir=FOLDER"):
        configure([], stored)
    assert not Path("ran").exists()
    assert configure(["code_dir=sub"], stored).controller.name == "own"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("controller: {_target_: mine.Drop}", "Did you mean Droop?"),
        ("controller: {_target_: mien.Droop}", "there is no mien.py in"),
        ("controller: {_target_: mine.py}", "names no class"),
        ("controller: {_target_: pip.__main__.X}", "names no class"),
        ("controller: {_target_: os.system}", "Derive one from cosim.Controller"),
        ("controller: {_target_: mine.Seller}", "Derive one from cosim.Controller"),
        ("controller: {_target_: mine.Idle}", "has no method step"),
        ("controller: {_target_: mine.Needy}", "Give controller.gain=VALUE"),
        ("controller: {_target_: mine.Droop, gian: 1}", "Did you mean controller.gain?"),
        ("controller: {_target_: mine.Droop, steps: 0.5}", "Give a whole number"),
        ("controller: {_target_: mine.Droop, gain: '1,2'}", "Sweep with -m"),
        ("offer: {_target_: mine.Misspelt}", "has no method real_time"),
        ("agents: {a: {_target_: mine.Bare}}", "has no method run"),
        ("defaults: [{offer: optimal}]\noffer: {_target_: mine.Seller}", "Keep one"),
        ("controller: own", "needs controller._target_"),
        ("agents: {sun: {peak_mw: 3}}", "agents.sun needs agents.sun._target_"),
        ("agents: {_target_: mine.Bare}", "Write agents.NAME._target_"),
        ("defaults: [ercot_2091]", "Did you mean ercot_20"),
        ("days: 1\ndays: 2", "days is given twice"),
        ("battery:\n\tpower_mw: 1", "line 2 is not YAML"),
        ("days=1", "holds no keys"),
        ("", "holds no keys"),
        ("rules:", "rules=null is unknown. Choose from"),
    ],
)
def test_a_mistake_in_a_scenario_file_gets_its_remedy(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        from_file(text)


def test_a_file_that_cannot_be_imported_shows_its_own_line(mine):
    mine("import no_such_library", "broken.py")
    with pytest.raises(InputError, match=r'(?s)broken.py", line 9.*no_such_library') as caught:
        from_file("controller: {_target_: broken.X}")
    assert str(caught.value).count("File ") == 1


def test_a_file_named_like_another_module_is_not_passed_over_in_silence(mine):
    mine(CLASSES, "sub/signal.py")
    with pytest.raises(InputError, match=r"Rename signal\.py"):
        from_file("controller: {_target_: signal.Droop}", name="sub/own.yaml")
