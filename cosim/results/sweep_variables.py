"""The variables that a sweep's file has besides its cases' figures."""

from cosim.kernel.recorder import along

OK = "ok"
OF_A_SWEEP = along(
    status=("1", "ok, or failed:  and the cause"),
    case_file=("1", "the case's own result, from the sweep's folder; empty if it failed"),
)
