"""Running a sweep's cases as one array of jobs, through Hydra's submitit launcher."""

import pickle
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from threading import Thread
from traceback import walk_tb
from typing import Any
from uuid import uuid4

from omegaconf import DictConfig, OmegaConf

from cosim.config.groups import hydra_session, quoted
from cosim.config.values import literal
from cosim.errors import InputError, cause_of, nearest
from cosim.sweeps.cases import Case
from cosim.sweeps.worker import Worker

_LAUNCHERS = {"SlurmLauncher": "submitit_slurm", "LocalLauncher": "submitit_local"}
_POLL_S = 1.0


def launcher_config(hydra: DictConfig) -> DictConfig | None:
    """Return a config for the launcher that Hydra's settings choose, or None for this machine."""
    if (choice := hydra.runtime.choices["hydra/launcher"]) == "basic":
        return None
    # A user's own preset extends one of these under another name.
    if not (base := _LAUNCHERS.get(hydra.launcher.get("_target_", "").rpartition(".")[2])):
        remedy = nearest(choice, _LAUNCHERS.values())
        raise InputError(f"hydra/launcher={choice} cannot run cosim's cases. {remedy}")
    config = OmegaConf.create({"hydra": hydra})
    # The launcher composes each job's config again, and a job needs only its case's number.
    config.hydra.job.config_name, config.hydra.overrides.hydra = None, [f"hydra/launcher={base}"]
    return config


def run_as_jobs(
    cases: list[Case], config: DictConfig, out: Path, on_progress: Callable[[float], None]
) -> None:
    """Run each case as a job, and set the `failure` of those that fail. All must see `out`."""
    folder = out / "jobs" / uuid4().hex[:8]
    folder.mkdir(parents=True)
    for n, case in enumerate(cases):
        (folder / f"{n}.pickle").write_bytes(pickle.dumps(case))
    outcome: list[Any] = []

    def launch() -> None:
        try:
            outcome.append(_launch(config, folder, len(cases)))
        except Exception as error:
            outcome.append(error)

    thread = Thread(target=launch, daemon=True)  # the launcher only waits, and says nothing
    before = [_written_ns(case) for case in cases]
    thread.start()
    while thread.is_alive():
        thread.join(_POLL_S)
        on_progress(sum(_written_ns(case) != ns for case, ns in zip(cases, before, strict=True)))
    if isinstance(failures := outcome[0], Exception):
        cause = cause_of(failures)
        raise InputError(
            f"hydra/launcher: the jobs could not be submitted: {cause} "
            "Check the launcher's keys, or leave them out to run on this machine."
        ) from failures
    for case, failure in zip(cases, failures, strict=True):
        case.failure = failure


def _written_ns(case: Case) -> int:
    with suppress(OSError):
        return case.file.stat().st_mtime_ns
    return 0


def _launch(config: DictConfig, folder: Path, count: int) -> list[str]:
    from hydra._internal.callbacks import Callbacks
    from hydra.core.global_hydra import GlobalHydra
    from hydra.core.plugins import Plugins
    from hydra.types import HydraContext

    OmegaConf.update(config, "hydra.sweep.dir", literal(str(folder)))
    config.hydra.overrides.hydra.append(f"hydra.sweep.dir={quoted(str(folder))}")
    with hydra_session():
        context = HydraContext(GlobalHydra.instance().config_loader(), Callbacks())
        launcher = Plugins.instance().instantiate_launcher(context, partial(_job, folder), config)
        try:
            returns = launcher.launch([[f"+case={n}"] for n in range(count)], 0)
        except Exception as error:
            # The launcher gives up at the first job that Slurm ends, and returns none of the rest.
            frames = [frame.f_locals for frame, _ in walk_tb(error.__traceback__)]
            jobs = next((names.get("jobs") for names in frames if "job_overrides" in names), None)
            if not jobs:
                raise
            return [_failure_of(job) for job in jobs]
    return [_failure_in(returned) for returned in returns]


def _failure_of(job: Any) -> str:
    if job.exception() is None:
        return _failure_in(job.results()[0])
    return (
        f"Job {job.job_id} did not finish ({job.state}). See {job.paths.stderr}. "
        "If it ran out of time or memory, raise hydra.launcher.timeout_min or mem_gb."
    )


def _failure_in(returned: Any) -> str:
    """Return a finished job's failure. submitit raises within a job whose time is nearly up."""
    from hydra.core.utils import JobStatus

    if returned.status == JobStatus.COMPLETED:
        return returned.return_value
    cause = cause_of(returned._return_value)  # the public name would print it and raise it
    return f"Its job did not finish: {cause} If it timed out, raise hydra.launcher.timeout_min."


def _job(folder: Path, config: DictConfig) -> str:
    case = pickle.loads((folder / f"{config.case}.pickle").read_bytes())
    with closing(Worker()) as worker:
        try:
            return worker.run(case, lambda _: None)
        finally:
            worker.stop()
