"""The day-ahead market's timetable, in local times on the day before delivery."""

from datetime import time

# Past prices are published, offers close, and awards are published.
OPENING, GATE, RESULTS = time(6), time(10), time(13, 30)
ISSUED = time(6)  # when the forecasts of wind and power are issued
