"""Users' plant controllers, in plain Python and compiled."""

import pytest
import xarray

import cosim
from cosim.cli import main

SMOOTH = """
    {0}
    def trim(self, error_mw):
        self.trim_mw = min(max(self.trim_mw + self.gain * error_mw, -0.7), 0.7)

    class Smooth(cosim.Controller):
        def __init__(self, gain=0.2):
            self.gain, self.trim_mw, self.count = gain, 0, 0  # the trim will be a fraction
            self.past_mw = [0, 0, 0]

        {0}
        def step(self, now):
            self.past_mw[self.count % 3] = now.wanted_mw
            self.count += 1
            error_mw = now.wanted_mw - now.power_mw.sum()
            trim(self, error_mw)
            return (sum(self.past_mw) / 3 + self.trim_mw) * now.wind_ms / now.wind_ms.sum()

    class Neighbour(cosim.Agent):
        def run(self):
            for time_ms in self.every(501.7):
                yield self.until(time_ms)
                self.export(self.random.uniform(0, 6))
"""


def test_a_compiled_controller_runs_fused_and_agrees_with_itself_in_plain_python(mine, day):
    words = (
        "controller._target_=mine.Smooth",
        "agents.n._target_=mine.Neighbour",
        "active.limit_mw=9",
    )
    mine(SMOOTH.format("@numba.njit"))
    compiled = day(*words)
    mine(SMOOTH.format(""))
    plain = day(*words)
    assert (compiled.engine, plain.engine) == ("fused", "actors")
    assert "controller (mine.Smooth) has no @numba.njit" in plain.notes
    xarray.testing.assert_allclose(compiled, plain, rtol=0, atol=1e-6)
    assert compiled.energy != day(*words[1:]).energy
    with pytest.raises(cosim.InputError, match="engine=fused cannot run this"):
        day(*words, "engine=fused")


def test_an_equal_share_of_what_is_wanted_is_the_uncoordinated_controller(mine, day):
    mine("""
        class Equal(cosim.Controller):
            @numba.njit
            def step(self, now):
                return now.wanted_mw / len(now.power_mw)
    """)
    own, ours = day("controller._target_=mine.Equal"), day("controller=uncoordinated")
    xarray.testing.assert_allclose(own, ours, rtol=0, atol=1e-9)
    hour = cosim.run(
        "agc_hour", ["controller._target_=mine.Equal", "plant.rows=1", "plant.columns=2"]
    )
    error_mw = hour.tracking_rmse
    assert error_mw.sel(case="own") == pytest.approx(float(error_mw.sel(case="uncoordinated")))


@pytest.mark.parametrize(
    ("decorator", "engine"), [("", "actors"), ("@numba.njit", "fused"), ("@numba.njit", "actors")]
)
def test_a_failure_shows_the_step_and_the_line_even_in_compiled_code(
    mine, capsys, decorator, engine
):
    mine(f"""
        {decorator}
        def pick(values, n):
            return values[n]

        class Late(cosim.Controller):
            def __init__(self):
                self.count = 0

            {decorator}
            def step(self, now):
                self.count += 1
                return pick(now.power_mw, 2 * (self.count == 101))
    """)
    words = "days=1 plant.rows=1 plant.columns=2 controller._target_=mine.Late".split()  # noqa: SIM905
    assert main(["+scenario=ercot_2019", f"engine={engine}", *words]) == 2
    said = capsys.readouterr().err
    assert said.startswith("controller (mine.Late) failed at 2019-01-01 00:06:40 CST")
    assert 'mine.py", line 21, in step' in said
    assert said.count("File ") == said.count("mine.py")
    assert "IndexError" in said


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        ("np.nan", "Its step returned nan"),
        ("None", "returns none"),
        ("self.unset", "cannot compile"),
        ("now.rated_mw if now.is_free else self.last", "return copies"),
    ],
)
def test_a_compiled_step_must_give_numbers(mine, day, returned, message):
    mine(f"""
        class Bad(cosim.Controller):
            last = np.zeros(2)

            @numba.njit
            def step(self, now):
                return {returned}
    """)
    with pytest.raises(cosim.InputError, match=message):
        day("controller._target_=mine.Bad")


def test_the_bench_of_the_grid_studies_runs_it_too(mine):
    mine("class Quarter(cosim.Controller):\n  def step(self, now):\n    return now.rated_mw / 4")
    words = [
        "controller._target_=mine.Quarter",
        "plant.rows=1",
        "plant.columns=2",
        "seconds=60",
        "step_s=1",
    ]
    result = cosim.run("grid_event", words)
    assert result.trace_wind_power[-1] == pytest.approx(2.5, abs=0.01)
    assert result.trace_available_power[-1] > 5
