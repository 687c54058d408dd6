"""A process that runs cases one after another, so that a crash costs only the case at hand.

Unlike those of `multiprocessing`, it does not run the user's script again as it starts.
"""

import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from tempfile import TemporaryFile
from threading import Lock

from cosim.config.inputs import input_files
from cosim.errors import OUT_OF_MEMORY, InputError
from cosim.kernel.agent import OnDay
from cosim.machine.child import launch_options, reply_stream
from cosim.running import simulate_and_save
from cosim.sweeps.cases import Case, file_hash


class Worker:
    """The sweep's handle on such a process, which starts when it is first needed."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._log = TemporaryFile()  # noqa: SIM115 (closed by `close`)
        self._starting = Lock()
        self._is_stopped = False

    def run(self, case: Case, on_share: Callable[[float], None]) -> str:
        """Run a case, and return the cause of its failure, or empty text if it succeeded."""
        with self._starting:
            if self._is_stopped:
                return "The sweep was stopped."
            process = self._process = self._process or self._start()
        assert process.stdin
        assert process.stdout
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(case, process.stdin)
            process.stdin.flush()
            while not isinstance(reply := pickle.load(process.stdout), str):
                on_share(reply)
            return reply
        return self._cause_of_death(self._end())

    def stop(self) -> None:
        """Kill the process. This may be called while another thread is in `run`."""
        with self._starting:
            self._is_stopped = True
            if process := self._process:
                process.kill()

    def close(self) -> None:
        """Wait for the process to end, and release its log."""
        self._end()
        self._log.close()

    def _start(self) -> subprocess.Popen[bytes]:
        options = launch_options(__name__)
        return subprocess.Popen(
            **options, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log
        )

    def _end(self) -> int:
        process, self._process = self._process, None
        if process is None:
            return 0
        process.communicate()
        return process.returncode

    def _cause_of_death(self, status: int) -> str:
        if status < 0:
            return (
                f"Its process was ended by signal {-status} ({signal.strsignal(-status)}). "
                "If memory ran out, give fewer workers=."
            )
        self._log.seek(0)
        last_words = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
        return f"Its process ended with status {status}. {last_words}".strip()


def _attempt(case: Case, on_day: OnDay) -> str:
    try:
        simulate_and_save(case.config, on_day)
        if tuple(map(file_hash, input_files(case.config))) != case.inputs:
            case.file.unlink()
            return "An input file changed during the sweep. Start the sweep again."
    except InputError as error:
        return str(error)
    except MemoryError:
        return OUT_OF_MEMORY
    except Exception as error:
        return f"{type(error).__name__}: {error}. Run this case alone to see where."
    return ""


def _serve() -> None:
    """Run the cases that are sent. Once the sweep is gone, the next reply ends this process."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = reply_stream(buffering=0)
    with suppress(EOFError):
        while True:
            case = pickle.load(sys.stdin.buffer)
            failure = _attempt(case, lambda done, days: pickle.dump(done / days, replies))
            pickle.dump(failure, replies)


if __name__ == "__main__":
    _serve()
