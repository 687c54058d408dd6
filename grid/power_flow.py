"""AC power flows on the pandapower net, solved in batches by power-grid-model."""

from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from cosim.cache import Arrays, cached
from cosim.errors import InputError
from grid import collector
from grid.collector import GridConfig, collector_net

_MEGA = 1e6
_LIBRARIES = ("pandapower", "power-grid-model", "power-grid-model-io")
_POC_NODE = 1


class Flows(NamedTuple):
    """A value for each case. Power at the POC is positive toward the grid."""

    poc_mw: np.ndarray
    poc_mvar: np.ndarray
    poc_voltage_pu: np.ndarray
    lowest_voltage_pu: np.ndarray
    highest_voltage_pu: np.ndarray
    cable_loading: np.ndarray  # the highest, as a share of the rating
    transformer_loading: np.ndarray


class PowerFlow:
    def __init__(
        self,
        config: GridConfig,
        x_m: np.ndarray,
        y_m: np.ndarray,
        rated_mw: np.ndarray,
        rating_mva: float,
    ) -> None:
        from power_grid_model import PowerGridModel, initialize_array

        layout = [values.tolist() for values in (x_m, y_m, rated_mw)]
        inputs = (asdict(config), layout, rating_mva)
        stored = cached(_convert_net, *inputs, libraries=_LIBRARIES, modules=(collector,))
        components = {}
        for name, values in stored.items():
            # A stored array has lost the memory layout that the solver needs.
            components[name] = initialize_array("input", name, len(values))
            components[name][...] = values
        self._generator_ids = components["sym_gen"]["id"]
        self._model = PowerGridModel(components, system_frequency=collector.FREQUENCY_HZ)

    def solve(self, turbine_mw: np.ndarray, battery_mw: np.ndarray) -> Flows:
        """A flow for each row, with every generator at unity power factor."""
        from power_grid_model.errors import PowerGridError

        power_w = np.column_stack([turbine_mw, battery_mw]) * _MEGA
        ids = np.tile(self._generator_ids, (len(power_w), 1))
        try:
            solved = self._model.calculate_power_flow(
                update_data={"sym_gen": {"id": ids, "p_specified": power_w}},
                error_tolerance=1e-6,  # per unit, on Newton's last step; the next would be 1e-12
                output_component_types={
                    "node": ["u_pu"],
                    "line": ["loading"],
                    "transformer": ["p_from", "q_from", "loading"],
                },
            )
        except PowerGridError as error:
            raise InputError(
                "The plant's network cannot carry its power: the AC flow does not converge. "
                "Raise grid.transformer_mva, grid.short_circuit_ratio or grid.collector_kv."
            ) from error
        voltage_pu, transformer = solved["node"]["u_pu"][:, _POC_NODE:], solved["transformer"]
        return Flows(
            -transformer["p_from"][:, 0] / _MEGA,
            -transformer["q_from"][:, 0] / _MEGA,
            voltage_pu[:, 0],
            voltage_pu.min(axis=1),
            voltage_pu.max(axis=1),
            solved["line"]["loading"][:, 1:].max(axis=1),
            transformer["loading"][:, 0],
        )


def _convert_net(config: dict[str, Any], layout: list[list[float]], rating_mva: float) -> Arrays:
    from power_grid_model_io.converters import PandaPowerConverter

    x_m, y_m, rated_mw = np.array(layout)
    net = collector_net(GridConfig(**config), x_m, y_m, rated_mw, rating_mva)
    converter = PandaPowerConverter(system_frequency=net.f_hz)
    components, _ = converter.load_input_data(net, make_extra_info=False)
    components["source"]["sk"] = 1e30  # pandapower's slack has no impedance of its own
    return {getattr(name, "value", name): values for name, values in components.items()}
