import numpy as np
import pandapower as pp
import pytest

from cosim.errors import InputError
from grid.config import GridConfig
from grid.net import Layout, PlantBuses, prepare
from grid.power_flow import PowerFlow, power_flow
from grid.solvers import PandapowerSolver, converted

LAYOUT = Layout([0.0] * 4, [0.0] * 4, [5.0] * 4, 24.0)
KEYS = {"poc_bus": "PCC", "turbine_buses": "WTG*"}


def engineers_net():
    """Odd indices, a breaker, a phase shift, a moved tap, a reactor and its own generators."""
    net = pp.create_empty_network(f_hz=50)
    for index, kv, name in [(90, 110, None), (7, 110, "PCC"), (8, 110, "bay"), (3, 20, "MV")]:
        pp.create_bus(net, kv, name=name, index=index)
    pp.create_ext_grid(net, 90, 1.02)
    pp.create_line(net, 90, 7, 30, "149-AL1/24-ST1A 110.0", index=12)
    pp.create_load(net, 7, 6, 2)
    pp.create_switch(net, 7, 8, "b")
    pp.create_transformer(net, 8, 3, "25 MVA 110/20 kV", tap_pos=2, index=5)
    pp.create_switch(net, 8, 5, "t")
    pp.create_shunt(net, 3, q_mvar=1.5)
    for n in range(2):
        bus = pp.create_bus(net, 20, name=f"WTG {n}", index=40 - n)
        pp.create_line(net, 3, bus, 2 + 4 * n, "NA2XS2Y 1x240 RM/25 12/20 kV")
        pp.create_sgen(net, bus, 9.0)
    return net


def flow_on(net, tmp_path, is_cut=False, **keys):
    pp.to_json(net, str(path := tmp_path / "my net.json"))
    return power_flow(GridConfig(net=str(path), **KEYS | keys), LAYOUT, is_cut=is_cut)


@pytest.mark.parametrize("holds_voltage", [False, True])
def test_a_users_net_gives_what_pandapower_gives(holds_voltage, tmp_path, capsys):
    net = engineers_net()
    net.trafo[["df", "i0_percent"]] = 0.8, 0.0
    net.line.loc[12, "max_i_ka"] = np.nan
    if holds_voltage:
        pp.create_gen(net, 7, 3.0, 1.01)
    flow = flow_on(net, tmp_path)
    flows = flow.solve(np.array([[5 + 1j, 4, 2, 1 - 2j, 0]]))
    net.sgen[["p_mw", "q_mvar"]] = [[9, 1], [3, -2]]
    pp.runpp(net, numba=False, trafo_loading="power")
    assert flow.is_slow == holds_voltage
    assert not capsys.readouterr().out
    assert 100 * flows.transformer_loading[0] == pytest.approx(
        net.res_trafo.loading_percent.values, abs=0.01
    )
    assert flows.line_loading[0, 0] == 0
    assert flows.poc_mva[0] == pytest.approx(
        -net.res_trafo.eval("p_hv_mw + 1j * q_hv_mvar")[5], abs=2e-3
    )
    voltage_pu = abs(flows.voltage_pu[0, [flow.places.poc, *flow.places.generators[:4]]])
    assert voltage_pu == pytest.approx(net.res_bus.vm_pu[[7, 40, 40, 39, 39]].values, abs=1e-4)
    assert "replaces the 2 generators" in flow.notes[0]
    assert flow.sources["net"].startswith("my net.json sha256:")


def dc_link_and_breaker_with_impedance(net):
    net.switch.loc[0, "z_ohm"] = 20.0
    far = pp.create_bus(net, 110)
    pp.create_line(net, 7, far, 30, "149-AL1/24-ST1A 110.0")
    pp.create_dcline(net, 90, far, 10, 1, 0, 1.02, 1.03)


def svc_behind_the_breaker(net):
    pp.create_svc(net, 8, 100, -1000, 1.01, 145)


@pytest.mark.parametrize("change", [dc_link_and_breaker_with_impedance, svc_behind_the_breaker])
def test_what_only_pandapower_models_is_kept_from_one_flow_to_the_next(change, tmp_path):
    net = engineers_net()
    net.trafo["shift_degree"] = 0.0
    change(net)
    flow = flow_on(net, tmp_path)
    flows = flow.solve(np.outer([1, 2, 4.5], [1, 1, 1, 1, 0]))
    pp.runpp(net, numba=False)
    sent_mva = -net.res_trafo.eval("p_hv_mw + 1j * q_hv_mvar")[5]
    assert flows.poc_mva[-1] == pytest.approx(sent_mva, abs=0.6)  # the breaker takes 0.5
    voltage_pu = abs(flows.voltage_pu[-1, [flow.places.poc, flow.places.generators[0]]])
    assert voltage_pu == pytest.approx(net.res_bus.vm_pu[[7, 40]].values, abs=1e-5)


def test_a_net_that_names_its_own_algorithm_is_solved_without_warnings(caplog):
    net = engineers_net()
    net.trafo["shift_degree"] = 0.0
    pp.set_user_pf_options(net, algorithm="fdbx")
    places = prepare(net, PlantBuses(8, [40], 3), GridConfig(), 24.0)
    assert np.isfinite(PowerFlow(PandapowerSolver(net, places)).solve(np.eye(2)).poc_mva).all()
    assert "recycle" not in caplog.text


def test_the_grids_svc_is_cut_away_with_the_grid(tmp_path):
    svc_behind_the_breaker(net := engineers_net())
    assert not flow_on(net, tmp_path, is_cut=True).is_slow


def test_a_line_with_no_capacitance_has_no_loss_angle_whatever_was_in_memory(monkeypatch):
    net, divide = engineers_net(), np.divide
    net.line["c_nf_per_km"] = 0.0
    monkeypatch.setattr(
        np, "divide", lambda a, b, where, out: divide(a, b, where=where, out=np.nan * (a + b))
    )
    assert not converted(net)["line"]["tan1"].any()


def test_a_generator_inside_the_plant_keeps_its_limits_and_is_noted(tmp_path):
    net = engineers_net()
    pp.create_gen(net, 3, 2.0, 1.08, min_q_mvar=-1, max_q_mvar=1)
    flow = flow_on(net, tmp_path)
    poc_mva = flow.solve(np.array([[4.5, 4.5, 4.5, 4.5, 0]] * 2)).poc_mva
    pp.runpp(net, numba=False, enforce_q_lims=True)
    assert net.res_gen.q_mvar[0] == pytest.approx(1)
    assert poc_mva.imag == pytest.approx(-net.res_trafo.q_hv_mvar[5], abs=1e-3)
    assert "2 MW of other generation" in flow.notes[1]
    assert "holds its own voltage" in flow.notes[2]


def test_a_shunt_at_the_poc_gives_its_rating_times_the_voltage_squared(tmp_path):
    power_mva, net = np.array([[3, 3, 3, 3, 0]]), engineers_net()
    plain, with_reactor = (
        flow_on(net, tmp_path, is_cut=True, shunt_mvar=size).solve(power_mva, 1.05).poc_mva[0]
        for size in (0.0, -4.0)
    )
    assert with_reactor - plain == pytest.approx(-4j * 1.05**2, abs=1e-4)


def test_the_taps_positions_are_in_rising_order_of_voltage(tmp_path):
    flow = flow_on(engineers_net(), tmp_path, tap_voltage_pu=1.0)
    taps = flow.places.taps
    flows = flow.solve(np.zeros((19, 5)), tap=np.arange(19))
    assert taps.positions[taps.start] == 2
    assert np.diff(abs(flows.voltage_pu[:, taps.bus])) == pytest.approx(0.015, abs=0.006)


def test_a_tap_with_no_position_stands_at_neutral():
    net = engineers_net()
    net.trafo[["tap_min", "tap_neutral", "tap_pos", "tap_max"]] = 1.0, 10.0, np.nan, 19.0
    taps = prepare(net, PlantBuses(8, [40], 3), GridConfig(tap_voltage_pu=1.0), 24.0).taps
    assert taps.positions[taps.start] == 10


def bypass(net):
    pp.create_transformer(net, 90, 3, "25 MVA 110/20 kV")


def open_breaker(net):
    net.switch["closed"] = False


def no_taps(net):
    net.trafo["tap_changer_type"] = None


@pytest.mark.parametrize(
    ("change", "keys", "message"),
    [
        (None, {"poc_bus": "PC"}, "has no bus PC. Did you mean PCC"),
        (None, {"poc_bus": "WTG*"}, "fits 2 buses"),
        (None, {"turbine_buses": "40,39,MV"}, "3 buses of .* for 4 turbines"),
        (None, {"frequency_hz": 60.0}, "is a net of 50 Hz"),
        (bypass, {}, "without passing bus PCC"),
        (open_breaker, {}, "bus WTG 0 has no path to the POC"),
        (lambda net: net.ext_grid.drop(0, inplace=True), {}, "no external grid"),
        (no_taps, {"tap_voltage_pu": 1.0}, "no two-winding transformer with taps"),
    ],
)
def test_a_net_that_cannot_be_used_says_why(change, keys, message, tmp_path):
    net = engineers_net()
    if change:
        change(net)
    with pytest.raises(InputError, match=message):
        flow_on(net, tmp_path, **keys)


@pytest.mark.parametrize("text", ["", "{}", "bus,kv\n1,20"])
def test_another_kind_of_file_is_no_net(text, tmp_path):
    (path := tmp_path / "net.json").write_text(text)
    with pytest.raises(InputError, match=r"pandapower\.to_json"):
        power_flow(GridConfig(net=str(path)), LAYOUT)
