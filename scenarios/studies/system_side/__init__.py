"""Studies from the power system's point of view: reserve under risk, adequacy and expansion."""
