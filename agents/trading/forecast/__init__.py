"""Forecasts of wind and power, a day and five minutes ahead."""
