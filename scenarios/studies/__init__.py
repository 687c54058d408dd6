"""Studies: scenarios that each answer one question with their own result variables.

A study's module has its `VARIABLES`, the function that runs it, `sections` for the printed summary,
and `draw` for the plot. Where the module would pass 200 lines, the last two are in
`<module>_report.py`.
"""
