import numpy as np
import pytest
from floris import FlorisModel

from cosim.cli import main

ORDER = "scenario=curtailment_order", "hours=1"


@pytest.mark.parametrize(
    ("speed_m_s", "rows_ms", "total_mw"),
    [
        (6, [6, 5.714, 5.444, 5.192], 9.17),
        (8, [8, 7.597, 7.215, 6.853], 22.45),
        (10, [10, 9.583, 9.153, 8.719], 42.19),
        (15, [15, 14.835, 14.666, 14.493], 52.8),
    ],
)
def test_the_katic_chain_gives_the_recomputed_rows(run, speed_m_s, rows_ms, total_mw):
    result = run(*ORDER).sel(free_wind_speed=speed_m_s)
    assert result.row_wind_speed.values == pytest.approx(rows_ms, abs=0.005)
    assert 4 * result.row_power.sum() == pytest.approx(total_mw, abs=0.005)


@pytest.mark.parametrize(
    ("case", "rows_ms"),
    [
        ("6 m/s, 12.5%: row 1", [5.855, 5.576, 5.316]),
        ("8 m/s, 12.5%: row 1", [7.798, 7.404, 7.032]),
        ("8 m/s, 25%: row 1", [7.940, 7.540, 7.161]),
        ("10 m/s, 12.5%: row 1", [9.799, 9.376, 8.943]),
        ("6 m/s, 12.5%: special 1", [5.762, 5.547, 5.364]),
    ],
)
def test_and_the_rows_behind_a_curtailed_one(run, case, rows_ms):
    found = run(*ORDER).case_wind_speed.sel(model="katic", case=case)
    assert found.values[1:] == pytest.approx(rows_ms, abs=0.005)


def test_each_order_cuts_its_share_and_the_rows_stop_that_the_thesis_names(run):
    from scenarios.studies.curtailment.order_katic import cases, chain

    for case in list(cases())[:-2]:
        free_mw = chain(case.speed_m_s).power_mw
        assert np.minimum(case.limits_mw, free_mw).sum() == pytest.approx(
            (1 - case.depth) * free_mw.sum()
        )
    stops = run(*ORDER).case_stops.sel(model="katic").to_series()
    assert stops[stops > 0].to_dict() == {
        "6 m/s, 12.5%: row 4": 4,
        "6 m/s, 12.5%: rows 3 and 4": 4,
        "6 m/s, 25%: row 1": 4,
        "6 m/s, 25%: rows 3 and 4": 8,
        "6 m/s, 25%: all rows": 4,
    }


def test_by_floris_itself_a_curtailed_front_row_lifts_only_the_next(run):
    ours = run(*ORDER).sel(model="steady", case=["8 m/s, 12.5%: row 1", "8 m/s, 12.5%: row 4"])
    config = FlorisModel.get_defaults()
    for switch in ("secondary_steering", "yaw_added_recovery", "transverse_velocities"):
        config["wake"][f"enable_{switch}"] = False
    model = FlorisModel(config)
    model.set_operation_model("simple-derating")
    model.set(
        layout_x=1258.8 * np.arange(4),
        layout_y=np.zeros(4),
        wind_speeds=[8.0, 8.0],
        wind_directions=[270.0, 270.0],
        turbulence_intensities=[0.13, 0.13],
        power_setpoints=np.array([[1e6 * ours.case_power.values[0, 0], 1e9, 1e9, 1e9], [1e9] * 4]),
    )
    model.run()
    gain_mw = -np.diff(model.get_turbine_powers()[:, 1:], axis=0)[0] / 1e6
    assert -ours.case_available_power.diff("case").values[0, 1:] == pytest.approx(
        gain_mw, abs=0.004
    )
    assert gain_mw[0] > 0.1 > 0 > gain_mw[-1]


def test_in_strong_wind_no_rule_stops_a_turbine_or_misses_its_set_point(run):
    result = run(*ORDER)
    strong = result.sel(task=result.task.str.startswith("15 m/s"))
    assert strong.sizes["task"] > 0
    assert (strong.steady_stops == 0).all()
    assert strong.settling_rmse.max() < 0.1


def test_a_plant_of_too_few_rows_is_refused(capsys, in_an_empty_folder):
    assert main([*ORDER, "plant.rows=2"]) == 2
    assert "meets 2 of the plant's rows" in capsys.readouterr().err


def test_its_result_follows_cf(run, assert_follows_cf):
    assert_follows_cf(run(*ORDER))
