"""The result variables of a project's economics."""

from cosim.kernel.recorder import along

BEST_HOURS = 50
ECONOMICS = {
    **along(
        npv=("USD", "net present value of cash_flow", "higher"),
        irr=("fraction", "internal rate of return of cash_flow, per year", "higher"),
        payback=("year", "until the undiscounted cash_flow has repaid the capital", "lower"),
        lcoe=("USD/MWh", "levelised cost: all costs over the energy, both discounted", "lower"),
        annual_revenue=("USD/year", "revenue, scaled to 8,760 hours"),
        best_hours_revenue=("USD", f"cash of the {BEST_HOURS} hours that paid most"),
        best_hours_share=("fraction", "that over revenue", "adverse"),
        capital_cost=("USD", "of wind and battery", "adverse"),
        running_cost=("USD/year", "of both, without new cells", "adverse"),
        battery_cycle_wear=(
            "fraction",
            "share of the cells' life that the run's cycles took",
            "adverse",
        ),
        battery_calendar_wear=("fraction", "share of their life that its length took", "adverse"),
        battery_life=("year", "after which the cells are renewed"),
    ),
    **along(
        "year",
        year=("1", "year of the project; it is built in year 0"),
        cash_flow=("USD", "revenue less all costs, at the year's end"),
    ),
}
