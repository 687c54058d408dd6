"""A sweep from start to end: find what is missing, run it, and write `sweep.nc`."""

import filecmp
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from pathlib import Path

from cosim.errors import InputError
from cosim.machine.files import atomic
from cosim.machine.progress import progress_bar
from cosim.results.cf import write_netcdf
from cosim.results.file import SWEEP, check_folder, make_folder, writing
from cosim.sweeps.cases import Case, cases_of, place
from cosim.sweeps.cluster import launcher_config, run_as_jobs
from cosim.sweeps.gather import gather
from cosim.sweeps.local import run_here, worker_count
from cosim.sweeps.request import Request

_CAUSES_SHOWN = 5


def run_sweep(asked: Request, say: Callable[[str], None]) -> Path:
    """Run the missing cases, and return the path of `sweep.nc`. Raise if no case succeeds."""
    cases, hydra = cases_of(asked)
    launcher = launcher_config(hydra)
    possible = [case for case in cases if case.config]
    named, overwrite = possible[0].config.out, possible[0].config.overwrite
    check_folder(named)
    top = Path(named or "outputs")
    made = [] if top.exists() else [top]
    with writing(SWEEP, named):
        out = make_folder(named).resolve()
    try:
        place(possible, out)
        alike = {case.file: case for case in possible}  # 8 and 8.0 are run once
        missing = [case for case in alike.values() if overwrite or not case.is_done()]
        done = len(alike) - len(missing)
        workers = worker_count(missing) if missing and launcher is None else 0
        where = f", {workers} at a time" if workers else ", as jobs"
        say(f"Cases in {out}: {done} done before, {len(missing)} to run{where * bool(missing)}.")
        for cause in dict.fromkeys(case.failure for case in cases if case.failure):
            say(f"Some cannot run: {cause}")
        with progress_bar() as on_progress:

            def advance(finished: float) -> None:
                on_progress(done + finished, len(alike))

            if workers:
                run_here(missing, workers, advance)
            elif missing and launcher:
                with writing("the jobs", out):
                    run_as_jobs(missing, launcher, out, advance)
        for case in possible:
            case.failure = alike[case.file].failure
        failures = [case.failure for case in cases]
        if all(failures):
            raise InputError("\n".join([*dict.fromkeys(failures)][:_CAUSES_SHOWN]))
        return _write(asked, cases, out, overwrite and not any(failures), say)
    except KeyboardInterrupt:
        say(f"Finished cases are kept. To go on, repeat the command with out={out}")
        raise
    finally:
        for folder in [out] * (not named) + made:
            with suppress(OSError):
                folder.rmdir()  # only if nothing came of it


def _write(
    asked: Request, cases: list[Case], out: Path, overwrite: bool, say: Callable[[str], None]
) -> Path:
    sweep, path = gather(asked.axes, cases, out), out / SWEEP
    with writing(SWEEP, out), atomic(path) as scratch:
        write_netcdf(sweep, scratch)
        differs = path.exists() and not filecmp.cmp(scratch, path, shallow=False)
        if differs and (report := path.with_suffix(".html")).exists():
            say(f"{report.name} shows the earlier sweep until you run report again.")
        if differs and not overwrite:
            names = (out / f"sweep.{n}.nc" for n in count(1))
            kept = path.rename(next(name for name in names if not name.exists()))
            say(f"The earlier {SWEEP} differs, and is kept as {kept.name}.")
    return path
