"""The variables that a sweep's file has besides its cases' figures."""

from cosim.kernel.recorder import along

OK = "ok"
OF_A_SWEEP = along(
    status=("1", "outcome of the case: ok, or failed and the cause"),
    case_file=(
        "1",
        "path of the case's own result, relative to the sweep's folder; empty if it failed",
    ),
)
