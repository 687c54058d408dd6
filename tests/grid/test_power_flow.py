import numpy as np
import pandapower
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from agents.assets.wind.plant import PlantConfig, load_plant
from grid.collector import collector_net
from grid.config import GridConfig, transformer_mva
from grid.equivalent import EXPORT, EquivalentCache, Port, output, update_voltages
from grid.limits import LimitMonitor
from grid.losses import loss_map, loss_mw
from grid.net import Layout
from grid.power_flow import power_flow

R_PU, X_PU = 0.02, 0.15  # of the two-bus net, on 100 MVA


def network(shape, config):
    plant = load_plant(PlantConfig(*shape))
    places = (values.tolist() for values in (plant.x_m, plant.y_m, plant.rated_mw))
    layout = Layout(*places, transformer_mva(config, 5 * len(plant), 4))
    net, sockets = collector_net(config, layout)
    net.ext_grid["vm_pu"] = config.voltage_pu
    pandapower.create_sgens(net, [*sockets.turbines, sockets.battery], 0.0)
    return plant, power_flow(config, layout), net


def pandapower_flow(net, power_mva):
    """The POC's power, as its transformer has it."""
    net.sgen["p_mw"], net.sgen["q_mvar"] = np.real(power_mva), np.imag(power_mva)
    pandapower.runpp(net, numba=False, trafo_loading="power")
    return -complex(net.res_trafo.p_hv_mw[0], net.res_trafo.q_hv_mvar[0])


def terms_of(flow, turbine_mw, others_mw=()):
    full_mw = np.array([*turbine_mw, *others_mw, 0.0])
    return EquivalentCache(flow, full_mw, len(turbine_mw)).of((), ()).terms[0]


def on_equivalent(terms, *power_mva):
    """The POC's power and voltage, with these powers at the ports."""
    ports = Port.array(len(power_mva))
    for _ in range(200):
        poc_pu = update_voltages(terms, 1.0, np.nan, ports)
        ports["current"] = np.conj(power_mva / ports["voltage_pu"])
    return poc_pu * np.conj(output(terms, EXPORT, poc_pu, ports)), poc_pu


@pytest.fixture(scope="module", params=["power-grid-model", "pandapower"])
def two_buses(request, tmp_path_factory):
    """A source, an impedance and the POC. Only pandapower knows the element `impedance`."""
    net = pandapower.create_empty_network()
    source, poc = pandapower.create_buses(net, 2, 100.0, name=["grid", "POC"])
    pandapower.create_ext_grid(net, source)
    if request.param == "pandapower":
        pandapower.create_impedance(net, source, poc, R_PU, X_PU, 100)
    else:
        pandapower.create_line_from_parameters(net, source, poc, 1, 100 * R_PU, 100 * X_PU, 0, 9)
    pandapower.to_json(net, str(path := tmp_path_factory.mktemp("net") / "two.json"))
    config = GridConfig(net=str(path), turbine_buses="POC")
    flow = power_flow(config, Layout([0.0], [0.0], [100.0], 120.0))
    assert flow.is_slow == (request.param == "pandapower")
    return flow, terms_of(flow, [100.0])


@settings(max_examples=15)
@given(st.floats(0, 1.5), st.floats(-0.6, 0.6))
def test_two_buses_have_the_voltage_of_the_closed_form(two_buses, p, q):
    flow, equivalent = two_buses
    half = R_PU * p + X_PU * q + 0.5
    expected_pu = np.sqrt(half + np.sqrt(half**2 - (R_PU**2 + X_PU**2) * (p**2 + q**2)))
    flows = flow.solve(np.array([[100 * complex(p, q), 0]]))
    assert abs(flows.voltage_pu[0, flow.places.poc]) == pytest.approx(expected_pu, abs=1e-6)
    assert flows.poc_mva[0] == pytest.approx(100 * complex(p, q), abs=1e-3)
    _, poc_pu = on_equivalent(equivalent, 100 * complex(p, q), 0j)
    assert abs(poc_pu) == pytest.approx(expected_pu, abs=1e-6)


def test_a_flow_beyond_the_nose_fails_alone_and_is_reported(two_buses):
    flow, _ = two_buses
    nose_mw = 100 / (2 * (np.hypot(R_PU, X_PU) - R_PU))
    power_mw = np.array([0.97, 1.03, 0.1]) * nose_mw
    flows = flow.solve(np.outer(power_mw, [1, 0]))
    assert np.isnan(flows.poc_mva).tolist() == [False, True, False]
    watch = LimitMonitor(flow.places, 0.05, "{:g} s".format, "check")
    assert np.isnan(watch.look(np.array([10, 20, 30]), flows, power_mw).lowest_voltage[1])
    low, failed = watch.findings()
    assert low.startswith("A bus was below 0.95 pu in 1 check, from 10 s.")
    assert failed.endswith(f"from 20 s. The worst: {power_mw[1]:.4g} MW at POC, 20 s.")


@pytest.mark.parametrize(
    ("shape", "config"),
    [
        ((2, 5, 5.0), GridConfig()),
        ((4, 4, 7.0), GridConfig(short_circuit_ratio=3, voltage_pu=1.03)),
    ],
)
def test_batch_flows_match_pandapower(shape, config):
    plant, flow, net = network(shape, config)
    random = np.random.default_rng(0)
    power_mva = random.uniform(0, 5, (8, len(plant) + 1)) + 1j * random.uniform(-1, 1, (8, 1))
    power_mva[0], power_mva[1], power_mva[2, -1] = 0, 5, -4
    flows = flow.solve(power_mva)
    assert not flow.is_slow
    for case, *found in zip(power_mva, *flows, strict=True):
        poc_mva, voltage_pu, lines, transformers = found
        miss_mva = poc_mva - pandapower_flow(net, case)
        assert abs(miss_mva.real) < 2e-4
        assert abs(miss_mva.imag) < 2e-3
        assert abs(voltage_pu[:-1]) == pytest.approx(net.res_bus.vm_pu.values, abs=1e-5)
        assert lines[:-1] == pytest.approx(net.res_line.loading_percent.values / 100, abs=1e-4)
        assert transformers == pytest.approx(net.res_trafo.loading_percent.values / 100, abs=1e-4)


def test_the_equivalent_and_the_loss_map_match_pandapower_between_their_samples():
    plant, flow, net = network((2, 5, 5.0), GridConfig())
    equivalent = terms_of(flow, plant.rated_mw)
    losses = loss_map(equivalent, np.array([50.0]), 4.0, False)
    cases = np.random.default_rng(0).uniform((0, -4, -25), (50, 4, 25), (6, 3))
    for wind_mw, battery_mw, wind_mvar in cases:
        poc_mw = pandapower_flow(net, [*np.full(10, wind_mw / 10), battery_mw]).real
        expected_mw = wind_mw + battery_mw - poc_mw
        assert loss_mw(losses, wind_mw, battery_mw) == pytest.approx(expected_mw, abs=2e-4)
        wind_mva = complex(wind_mw, wind_mvar)
        poc_mva, poc_pu = on_equivalent(equivalent, wind_mva, battery_mw + 1j)
        expected_mva = pandapower_flow(net, [*np.full(10, wind_mva / 10), battery_mw + 1j])
        assert poc_mva == pytest.approx(expected_mva, abs=2e-3)
        assert abs(poc_pu) == pytest.approx(net.res_bus.vm_pu[1], abs=1e-5)


def test_a_large_plants_cables_carry_its_rated_power():
    plant, flow, _ = network((7, 9, 5.0), GridConfig())
    flows = flow.solve(np.append(plant.rated_mw, 4.0)[None])
    assert max(flows.line_loading.max(), flows.transformer_loading.max()) < 1


def test_an_equivalent_of_four_ports_matches_pandapower():
    """Turbines, an asset at the substation, one at the POC, and the battery."""
    places = [0.0, 700.0, 1400.0], [0.0, 300.0, 0.0], [5.0] * 3
    layout = Layout(*places, 50.0, is_at_poc=[False, True], at_poc_mva=24.0)
    net, sockets = collector_net(GridConfig(), layout)
    pandapower.create_sgens(
        net, [*sockets.turbines, sockets.battery, sockets.poc, sockets.battery], 0
    )
    terms = terms_of(power_flow(GridConfig(), layout), places[2], [20.0, 20.0])
    random = np.random.default_rng(0)
    for wind, *others in random.uniform(-5, 15, (4, 4)) + 1j * random.uniform(-4, 4, (4, 4)):
        expected_mva = pandapower_flow(net, [*[wind / 3] * 3, *others]) + others[1]
        poc_mva, poc_pu = on_equivalent(terms, wind, *others)
        assert poc_mva == pytest.approx(expected_mva, abs=2e-3)
        assert abs(poc_pu) == pytest.approx(net.res_bus.vm_pu[1], abs=1e-5)


@settings(max_examples=6)
@given(st.integers(1, 60), st.sampled_from([11.0, 34.5]), st.booleans(), st.integers(0, 99))
def test_the_cables_of_any_layout_carry_its_rated_power(count, kv, is_central, seed):
    random = np.random.default_rng(seed)
    x_m, y_m = random.uniform(0, 3000, (2, count)).tolist()
    rated_mw = random.choice([1.5, 3.4, 15.0], count)
    layout = Layout(x_m, y_m, rated_mw.tolist(), 1.2 * rated_mw.sum(), is_central=is_central)
    net, sockets = collector_net(GridConfig(collector_kv=kv), layout)
    pandapower.create_sgens(net, sockets.turbines, 0.0)
    pandapower_flow(net, rated_mw)
    assert net.res_line.loading_percent.max() < 100
