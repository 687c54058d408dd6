"""The result variables of a project's economics."""

from cosim.kernel.recorder import along

BEST_HOURS = 50
ECONOMICS = {
    **along(
        npv=("USD", "net present value of cash_flow", "higher"),
        irr=("fraction", "internal rate of return of cash_flow, per year", "higher"),
        payback=("year", "time until the undiscounted cash_flow has repaid the capital", "lower"),
        lcoe=("USD/MWh", "levelised cost: all costs over the energy, both discounted", "lower"),
        annual_revenue=("USD/year", "revenue, scaled to 8,760 hours"),
        best_hours_revenue=("USD", f"revenue of the {BEST_HOURS} hours that paid most"),
        best_hours_share=("fraction", "best_hours_revenue as a share of revenue", "adverse"),
        capital_cost=("USD", "capital cost of the wind plant and the battery", "adverse"),
        running_cost=(
            "USD/year",
            "operating cost of the wind plant and the battery, without cell replacement",
            "adverse",
        ),
        battery_cycle_wear=(
            "fraction",
            "share of the cells' life used up by the run's cycles",
            "adverse",
        ),
        battery_calendar_wear=(
            "fraction",
            "share of the cells' life used up by calendar ageing during the run",
            "adverse",
        ),
        battery_life=("year", "time after which the battery's cells are replaced"),
    ),
    **along(
        "year",
        year=("1", "year of the project; it is built in year 0"),
        cash_flow=("USD", "revenue less all costs, at the year's end"),
    ),
}
