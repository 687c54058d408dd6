"""The local times, on the day before delivery, at which the day-ahead market does its business."""

from datetime import time

OPENING, GATE, RESULTS = time(6), time(10), time(13, 30)
ISSUED = time(6)  # the day before
