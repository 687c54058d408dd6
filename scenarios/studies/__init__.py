"""Studies. Each has one module with its `VARIABLES`, what it runs, `sections` and `draw`.

Where that would pass 200 lines, the last two are in `<module>_report.py`.
"""
