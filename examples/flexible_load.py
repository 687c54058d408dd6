"""A new kind of asset: an electric boiler with a heat store, which the trader plans."""

import cosim


class Boiler(cosim.Asset):
    """It must supply `heat_mw` at all times, and its store lets it choose when to draw for that."""

    def __init__(
        self, rated_mw: float = 6.0, heat_mw: float = 2.0, store_mwh: float = 16.0
    ) -> None:
        self.rated_mw, self.heat_mw, self.store_mwh = rated_mw, heat_mw, store_mwh
        self.stored_mwh = store_mwh / 2
        self.cash_items = ["heat_sales"]
        self.variables = {"stored_heat": cosim.Variable("MWh", "heat in the boiler's store")}

    def plan(self, hours_ms: range) -> cosim.Terms:
        """The store gains what is drawn and loses what is supplied. A shortfall costs 500 $/MWh."""
        balance = {"store": 1, "store_before": -1, "power_mw": 1, "short": -1}
        return cosim.Terms(
            columns={
                "power_mw": (-self.rated_mw, 0, 0),
                "store": (0, self.store_mwh, 0),
                "short": (0, self.heat_mw, -500),
            },
            rows=[(-self.heat_mw, balance, -self.heat_mw)],
            before={"store": self.stored_mwh},
        )

    def metered(self, power_mw: float) -> None:
        """Update the store after each 5 minutes, and sell the heat at 40 $/MWh."""
        held_mwh = self.stored_mwh - power_mw / 12
        supplied_mwh = min(self.heat_mw / 12, held_mwh)
        self.stored_mwh = min(held_mwh - supplied_mwh, self.store_mwh)
        self.record("stored_heat", self.stored_mwh, self.now_ms - 1)
        self.pay("heat_sales", 40 * supplied_mwh, self.now_ms - 1)
