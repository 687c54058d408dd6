"""The attributes of a study with no grid connection. The others use `scenarios.account`."""

from agents.wind.plant import Plant
from scenarios.account import credits_of
from scenarios.schema import ScenarioConfig


def description(
    config: ScenarioConfig,
    subject: str,
    plant: Plant | None,
    sources: dict[str, str],
    notes: list[str],
    *warnings: str,
) -> dict[str, str]:
    """`warnings` head the summary, and each begins with a label such as `SYNTHETIC:`."""
    return {
        "title": f"{config.name}: {subject}",
        **credits_of(sources, notes, plant),
        "stand_ins": "\n".join(filter(None, warnings)),
    }
