"""The order of one simulation step, which both engines follow.

Under `engine=actors`, each stage's actors wake in the bus phase that `Stage` gives it. Under
`engine=fused`, the compiled loop asks `stage_after` what comes next. Changing a stage's phase here
therefore moves it in both.
"""

from enum import IntEnum

from cosim.jit.compiled import step_function
from cosim.kernel.bus import Phase


class Stage(IntEnum):
    """A part of the step. Its value is the bus phase in which it happens."""

    # The step's wind and the grid's conditions become known, and breakers open or close.
    CONDITIONS = Phase.MEASURE
    # The converters sense the voltage that those conditions make with last step's currents.
    SENSING = Phase.FORECAST
    # The AGC adds its regulation signal to the ramped base point, which gives the set point.
    SET_POINT = Phase.DISPATCH
    # The plant controller turns the set point and last step's measurements into references.
    CONTROL = Phase.CONTROL
    # The turbines feel their wind and follow their references. Their twins run uncurtailed.
    TURBINES = Phase.ACT
    # Solar and the other assets follow their weather or schedule, within the room that is left.
    ASSETS = Phase.FOLLOW
    # The battery makes up the error that they all leave.
    BATTERY = Phase.BALANCE
    # The converters share out reactive power, and the flow to the POC is solved.
    FLOW = Phase.FLOW
    # The meter adds the step to its 5-minute interval.
    METER = Phase.RECORD

    @property
    def phase(self) -> Phase:
        """The bus phase in which this stage's actors wake."""
        return Phase(self)


_ORDER = tuple(sorted(map(int, Stage)))
FIRST, DONE = _ORDER[0], -1


@step_function
def stage_after(stage: int) -> int:
    """Return the stage that follows this one, or `DONE` after the last."""
    for later in _ORDER:
        if later > stage:
            return later
    return DONE
