"""Simulate a wind plant and its battery in electricity markets, every turbine at every 4 seconds.

- `run` and `sweep` simulate, and `open` reads what they wrote. All three return xarray datasets.
- `monthly`, `compare`, `spread`, `to_csv` and `report` turn a result into tables or a web page.
- `Controller`, `OfferStrategy`, `Rules`, `Asset` and `Agent` are the base classes for your code.
- `environment` offers the plant to a reinforcement learner.

The public interface is the command line, the config keys, the result files and the names here.
Every module of `cosim`, `agents`, `grid` and `scenarios` is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cosim.errors import InputError
from cosim.machine.packages import VERSION as __version__

if TYPE_CHECKING:
    from agents.plugins.asset_contract import Asset, Terms
    from agents.plugins.contract import (
        Agent,
        Controller,
        Offer,
        OfferStrategy,
        Rules,
        Variable,
        Verdict,
    )
    from cosim.api import environment, open, report, run, sweep
    from cosim.results.csv_tables import to_csv
    from cosim.results.spread import spread
    from scenarios.market.tables import compare, monthly

__all__ = [
    "Agent",
    "Asset",
    "Controller",
    "InputError",
    "Offer",
    "OfferStrategy",
    "Rules",
    "Terms",
    "Variable",
    "Verdict",
    "__version__",
    "compare",
    "environment",
    "monthly",
    "open",
    "report",
    "run",
    "spread",
    "sweep",
    "to_csv",
]
_MODULES = {
    **dict.fromkeys(
        ("Agent", "Controller", "Offer", "OfferStrategy", "Rules", "Variable", "Verdict"),
        "agents.plugins.contract",
    ),
    **dict.fromkeys(("Asset", "Terms"), "agents.plugins.asset_contract"),
    **dict.fromkeys(("environment", "open", "report", "run", "sweep"), "cosim.api"),
    **dict.fromkeys(("compare", "monthly"), "scenarios.market.tables"),
    "to_csv": "cosim.results.csv_tables",
    "spread": "cosim.results.spread",
}


def __getattr__(name: str) -> Any:
    """Import a public name on first use, so that `import cosim` loads no heavy library."""
    if name not in _MODULES:
        raise AttributeError(f"module 'cosim' has no attribute {name!r}")
    return getattr(import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
