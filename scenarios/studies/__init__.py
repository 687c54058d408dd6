"""Studies: scenarios that each answer one question with their own result variables.

A study's module has its `VARIABLES`, the function that runs it, `sections` for the printed summary,
and `draw` for the plot. In a larger study, the last two are in `<module>_report.py`.
"""
