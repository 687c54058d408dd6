import numpy as np
import pandapower
import pytest

from agents.wind.plant import PlantConfig, load_plant
from grid.collector import GridConfig, collector_net, transformer_mva
from grid.losses import loss_map, loss_mw
from grid.power_flow import PowerFlow


def network(layout, config):
    plant = load_plant(PlantConfig(*layout))
    parts = config, plant.x_m, plant.y_m, plant.rated_mw, transformer_mva(config, 5 * len(plant), 4)
    return plant, PowerFlow(*parts), collector_net(*parts)


def pandapower_flow(net, turbine_mw, battery_mw):
    net.sgen["p_mw"] = [*turbine_mw, battery_mw]
    pandapower.runpp(net, numba=False)
    transformer, voltage_pu = net.res_trafo.iloc[0], net.res_bus.vm_pu[net.bus.name != "grid"]
    return (
        -transformer.p_hv_mw,
        -transformer.q_hv_mvar,
        net.res_bus.vm_pu[net.bus.name == "POC"].item(),
        voltage_pu.min(),
        voltage_pu.max(),
        net.res_line.loading_percent[1:].max() / 100,
        transformer.loading_percent / 100,
    )


@pytest.mark.parametrize(
    ("layout", "config"),
    [
        ((2, 5, 5.0), GridConfig()),
        ((4, 4, 7.0), GridConfig(short_circuit_ratio=3, voltage_pu=1.03)),
    ],
)
def test_batch_flows_match_pandapower(layout, config):
    plant, flow, net = network(layout, config)
    random = np.random.default_rng(0)
    turbine_mw, battery_mw = random.uniform(0, 5, (8, len(plant))), random.uniform(-4, 4, 8)
    turbine_mw[0], turbine_mw[1] = 0, 5
    expected = [pandapower_flow(net, *case) for case in zip(turbine_mw, battery_mw, strict=True)]
    errors = abs(np.transpose(flow.solve(turbine_mw, battery_mw)) - expected).max(axis=0)
    assert (errors < [2e-4, 2e-3, 1e-5, 1e-5, 1e-5, 1e-4, 0.04]).all(), errors


def test_the_loss_map_matches_pandapower_between_its_nodes():
    plant, flow, net = network((2, 5, 5.0), GridConfig())
    losses = loss_map(flow, plant.rated_mw, 4.0)
    for wind_mw, battery_mw in np.random.default_rng(0).uniform((0, -4), (50, 4), (6, 2)):
        poc_mw = pandapower_flow(net, np.full(10, wind_mw / 10), battery_mw)[0]
        expected_mw = wind_mw + battery_mw - poc_mw
        assert loss_mw(losses, wind_mw, battery_mw) == pytest.approx(expected_mw, abs=2e-4)


def test_a_large_plants_cables_carry_its_rated_power():
    plant, flow, _ = network((7, 9, 5.0), GridConfig())
    flows = flow.solve(plant.rated_mw[None], np.array([4.0]))
    assert max(flows.cable_loading, flows.transformer_loading) < 1
