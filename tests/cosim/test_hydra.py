"""The habits that users bring from other Hydra applications."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

import cosim
from cosim import InputError
from cosim.cli import main
from cosim.config.compose import as_yaml, configure

MAIN = "+scenario=ercot_2019"
QUICK = ["+scenario=poc_capability", "plant.rows=1", "plant.columns=1"]

pytestmark = pytest.mark.usefixtures("in_an_empty_folder")


@pytest.fixture
def printed(capsys):
    """The config that `--cfg job` prints for these words."""

    def printed(*words):
        assert main([*words, "--cfg", "job"]) == 0, capsys.readouterr().err
        return yaml.safe_load(capsys.readouterr().out)

    return printed


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")


def test_cfg_job_prints_the_config_and_runs_nothing(printed):
    config = printed(MAIN, "wake=jensen", "battery.energy_mwh=8")
    assert (config["wake"]["name"], config["battery"]["energy_mwh"]) == ("jensen", 8)
    assert config["battery"]["power_mw"] == 4
    assert list(Path().iterdir()) == []


def test_cfg_job_resolves_interpolations_only_on_request(printed):
    words = MAIN, "battery.power_mw=6", "battery.energy_mwh=${battery.power_mw}"
    assert printed(*words)["battery"]["energy_mwh"] == "${battery.power_mw}"
    assert printed(*words, "--resolve")["battery"]["energy_mwh"] == 6
    assert printed(*words, "--resolve", "--package", "battery")["energy_mwh"] == 6


@pytest.mark.parametrize("scenario", ["ercot_2019", "grid_code"])
def test_what_cfg_job_prints_can_be_run_with_config(scenario, printed, capsys):
    words = [f"scenario={scenario}", "seed=3", "battery.power_mw=${seed}"]
    words += ["rules=pjm"] * (scenario == "ercot_2019")
    write({"saved.yaml": yaml.safe_dump(printed(*words))})
    assert printed("--config", "saved.yaml", "--resolve") == printed(*words, "--resolve")
    assert main(["+scenario=saved.yaml"]) == 2
    assert "Give it with --config" in capsys.readouterr().err


def test_cfg_hydra_shows_the_launcher(capsys):
    assert main(["-m", MAIN, "seed=0,1", "hydra/launcher=submitit_slurm", "--cfg", "hydra"]) == 0
    launcher = yaml.safe_load(capsys.readouterr().out)["hydra"]["launcher"]
    assert launcher["_target_"].endswith("SlurmLauncher")


def test_info_shows_the_search_path_and_the_chosen_options():
    command = [sys.executable, "-m", "cosim", MAIN, "wake=jensen", "--info"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    for expected in ("Config search path", "Defaults List", "wake/jensen", "energy_mwh: 16"):
        assert expected in done.stdout
    assert list(Path().iterdir()) == []


def test_a_config_dir_adds_scenarios_options_and_groups(printed):
    write(
        {
            "conf/scenario/site.yaml": "# @package _global_\ndefaults: [ercot_2021]\nseed: 7",
            "conf/wake/offshore.yaml": "defaults: [jensen]\nk: 0.04",
            "conf/battery/large.yaml": "power_mw: 20\nenergy_mwh: ${.power_mw}",
        }
    )
    words = "+scenario=site", "wake=offshore", "+battery=large", "--resolve"
    config = printed("--config-dir", "conf", *words)
    assert (config["name"], config["seed"]) == ("ercot_2021", 7)
    assert (config["wake"]["name"], config["wake"]["k"]) == ("jensen", 0.04)
    assert (config["battery"]["power_mw"], config["battery"]["energy_mwh"]) == (20, 20)


@pytest.fixture
def experiments():
    write(
        {
            "conf/config.yaml": "defaults: [{scenario: ercot_2019}, _self_, {experiment: null}, "
            "{optional local: default}]\ndays: 2\nseed: 1",
            "conf/experiment/storm.yaml": "# @package _global_\n"
            "defaults: [{override /scenario: ercot_2021}, {override /wake: gch}]\ndays: 5",
            "conf/experiment/searching.yaml": "# @package _global_\n"
            "hydra: {sweeper: {params: {seed: '1,2'}}}",
            "conf/scenario/plain.yaml": "rules: pjm\nbattery.power_mw: 3",
        }
    )
    return "--config-dir", "conf", "--config-name", "config"


def test_an_experiment_overrides_the_primary_config_and_the_command_overrides_both(
    experiments, printed
):
    def summary(*words):
        config = printed(*experiments, *words)
        return config["name"], config["wake"]["name"], config["days"], config["seed"]

    assert summary() == ("ercot_2019", "gauss", 2, 1)
    assert summary("experiment=storm") == ("ercot_2021", "gch", 5, 1)
    typed = "scenario=price_maker", "wake=none", "days=9"
    assert summary("+experiment=storm", *typed) == ("price_maker", "none", 9, 1)


def test_a_scenario_file_means_the_same_in_a_config_dir(experiments, printed):
    by_path = printed("+scenario=conf/scenario/plain.yaml")
    assert printed(*experiments[:2], "+scenario=plain") == by_path
    assert by_path["rules"]["name"] == "pjm"


def test_what_a_config_dir_cannot_do_is_refused(experiments, capsys):
    assert main([*experiments, "experiment=searching"]) == 2
    assert "hydra.sweeper.params" in capsys.readouterr().err
    write({"conf/wake/jensen.yaml": "k: 0.03"})
    assert main([*experiments, "wake=jensen"]) == 2
    assert "hidden by cosim's own wake=jensen" in capsys.readouterr().err


@pytest.mark.usefixtures("cases_run_here")
def test_a_sweep_can_go_over_a_group_of_the_users():
    write({"conf/battery/large.yaml": "power_mw: 20", "conf/battery/small.yaml": "power_mw: 1"})
    assert main(["-m", "-cd", "conf", *QUICK, "+battery=glob(*)", "workers=1", "out=a"]) == 0
    cases = [cosim.open(Path("a", file)) for file in cosim.open("a").case_file.values]
    assert [yaml.safe_load(case.config)["battery"]["power_mw"] for case in cases] == [20, 1]


def test_hydras_run_dir_takes_the_result():
    assert main([*QUICK, "seed=2", "hydra.run.dir=runs/${seed}"]) == 0
    assert [path.parent for path in Path().rglob("result.nc")] == [Path("runs/2")]


def test_out_follows_a_key_and_the_stored_config_is_resolved(monkeypatch):
    monkeypatch.setenv("SIZE", "6")
    sizes = "battery.power_mw=${oc.env:SIZE}", "battery.energy_mwh=${battery.power_mw}"
    assert main([*QUICK, "seed=3", "out=outputs/${seed}", *sizes]) == 0
    stored = cosim.open("outputs/3").config
    assert "${" not in stored
    assert yaml.safe_load(stored)["battery"]["energy_mwh"] == 6


def test_a_path_can_come_from_the_environment(monkeypatch):
    monkeypatch.setenv("DATA", "my data, 2019 (v2)")
    config = configure([MAIN, "data.dir=${oc.env:DATA}", "data.hub=${oc.env:NO_HUB,HB_WEST}"])
    assert (Path(config.data.dir), config.data.hub) == (
        Path.cwd() / "my data, 2019 (v2)",
        "HB_WEST",
    )


def test_an_interpolation_sees_defaults_options_and_variables():
    out = "out=${wake.name}_${battery.energy_mwh}_${hydra:runtime.choices.rules}_${size}"
    config = configure([MAIN, "rules=pjm", "size=8", "battery.power_mw=${size}", out])
    assert (Path(config.out).name, config.battery.power_mw) == ("gauss_16.0_pjm_8", 8)


def test_a_files_variable_stays_allowed_when_the_key_that_uses_it_is_overridden():
    write({"a.yaml": "size: 3\nbattery:\n  power_mw: ${..size}"})
    assert configure(["+scenario=a.yaml"]).battery.power_mw == 3
    assert configure(["+scenario=a.yaml", "battery.power_mw=5"]).battery.power_mw == 5


def test_an_interpolation_sees_what_hydra_knows_of_the_job():
    out = "out=${hydra:runtime.cwd}/runs/${hydra:job.override_dirname}"
    assert (
        Path(configure([MAIN, "seed=2", out]).out) == Path.cwd() / "runs/scenario=ercot_2019,seed=2"
    )


@given(st.text("ab 1,=()[]{}$:#*?~@+!&%;ø\\'", min_size=1, max_size=12))
def test_any_path_is_taken_as_typed_and_survives_being_stored(name):
    name = f"in {name.replace('${', '$')}.csv"
    config = configure([MAIN, f"data.wind={name}", "battery.energy_mwh=${battery.power_mw}"])
    assert Path(config.data.wind).name == name
    assert configure([], yaml.safe_load(as_yaml(config))) == config


def test_an_escaped_interpolation_stays_text_even_when_the_result_is_run_again(series_file):
    series_file(price=20.0).rename("in ${x}.csv")
    assert main([MAIN, "days=1", r"data.day_ahead=in \${x}.csv", r"out=a \${x}"]) == 0
    assert main(["--config", "a ${x}/result.nc", "out=again"]) == 0
    assert (cosim.open("again").day_ahead_price == 20).all()


def test_a_scenario_file_extends_another_and_each_keeps_its_folder():
    write(
        {
            "site/base.yaml": "defaults: [ercot_2021]\nrules: pjm\ndata: {wind: mast.csv}\n"
            "battery: {power_mw: 8, energy_mwh: '${battery.power_mw}'}\nseed: 1",
            "cases/large.yaml": "defaults:\n- ../site/base\n- override /wake: jensen\n- _self_\n"
            "battery: {power_mw: 12}\ndata: {agc: signal.csv}",
        }
    )
    config = configure(["+scenario=cases/large.yaml", "seed=2"])
    assert (config.name, config.rules.name, config.wake.name) == ("ercot_2021", "pjm", "jensen")
    assert (config.battery.power_mw, config.battery.energy_mwh, config.seed) == (12, 12, 2)
    assert Path(config.data.wind) == Path("site/mast.csv").resolve()
    assert Path(config.data.agc) == Path("cases/signal.csv").resolve()


def test_the_place_of_self_decides_whether_a_file_or_its_parent_wins():
    write({"base.yaml": "seed: 1", "a.yaml": "defaults: [_self_, base]\nseed: 2\ndays: 3"})
    config = configure(["+scenario=a.yaml"])
    assert (config.seed, config.days) == (1, 3)


def test_files_that_extend_each_other_are_refused():
    write({"a.yaml": "defaults: [b]", "b.yaml": "defaults: [a]"})
    with pytest.raises(InputError, match="extends itself"):
        configure(["+scenario=a.yaml"])


@pytest.mark.usefixtures("cases_run_here")
def test_in_a_sweep_an_interpolation_follows_the_swept_key_and_does_so_again():
    sizes = "battery.power_mw=2,4", "battery.energy_mwh=${battery.power_mw}"
    assert main(["-m", *QUICK, *sizes, "workers=1", "hydra.sweep.dir=a"]) == 0
    assert main(["--config", "a/sweep.nc", "battery.power_mw=3,5", "workers=1", "out=b"]) == 0
    for folder, expected in {"a": [2, 4], "b": [3, 5]}.items():
        cases = [cosim.open(Path(folder, file)) for file in cosim.open(folder).case_file.values]
        assert [yaml.safe_load(case.config)["battery"]["energy_mwh"] for case in cases] == expected


def test_all_mistakes_of_a_command_come_in_one_message(capsys):
    write({"site.yaml": "battery: {enrgy_mwh: 8}"})
    mistakes = {
        "wake=gaus": "Did you mean gauss?",
        "days=0": "days=0 is impossible",
        "start=2019-02-30": "is no date",
        "timezone=Chicago": "America/Chicago",
        "power_mw=3": "Did you mean battery.power_mw?",
        "seed=${sede}": "seed=${sede} cannot be resolved",
        "data.wind=missing.csv": "missing.csv",
        "+scenario=site.yaml": "battery.enrgy_mwh, in site.yaml, is not a key",
    }
    assert main(list(mistakes)) == 2
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == len(mistakes)
    for expected in mistakes.values():
        assert sum(expected in line for line in lines) == 1, expected
    assert max(map(len, lines)) < 200
    assert not re.search(r"full_key|object_type|Config\b", "".join(lines))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("data.dir=${oc.env:NO_SUCH_VARIABLE}", "NO_SUCH_VARIABLE"),
        ("seed=${days} days=${seed}", "cannot be resolved"),
        ("out=${seed", "cannot be resolved"),
        ("days=${start}", "Give a whole number"),
        ("size=8", "size is not a key"),
        ("battery.powr_mw=8 battery.energy_mwh=${battery.powr_mw}", "Did you mean battery.power"),
        ("out=a/${wake}", "wake is a section"),
        ("out=a/${hydra:job.num}", "does not number its jobs"),
        ("rules=${oc.env:RULES}", "write its name"),
        ("~wake.k", "give wake.k=null"),
        ("--config-name site", "Add --config-dir"),
        ("hydra.job.chdir=true", "has no use here"),
        ("--resolve", "Add --cfg job"),
        ("--cfg job --package batery", "Did you mean battery?"),
        ("--config-dir nowhere", "there is no such folder"),
        ("-m seed=0,1 out=${seed}", "out depends on a swept key"),
    ],
)
def test_a_habit_that_cannot_work_is_refused_and_never_taken_literally(words, message, capsys):
    assert main([MAIN, *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert list(Path().iterdir()) == []


def test_the_commands_in_the_manual_give_what_it_says(printed):
    page = (Path(__file__).parents[2] / "docs/configuration.md").read_text("utf-8")
    site, august = re.findall(r"```yaml\n(.*?)```", page, re.S)
    write({"site.yaml": site, "august.yaml": august})
    config = printed("+scenario=august.yaml", "battery.power_mw=6", "--resolve")
    assert (config["rules"]["name"], config["wake"]["name"]) == ("pjm", "jensen")
    assert config["battery"]["energy_mwh"] == 6
    assert f"--config {Path(config['out']).relative_to(Path.cwd())}/result.nc" in page
