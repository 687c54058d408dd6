"""Finding a user's class, and telling them how it failed."""

import re
import sys
from importlib import import_module
from inspect import isabstract
from pathlib import Path
from traceback import TracebackException

from cosim.errors import InputError, nearest
from cosim.machine.packages import is_ours
from cosim.plugins.modules import local_modules

_PART = r"(?!__)[^\W\d]\w*"  # importing a package's `__main__` would run it
_CLASS_PATH = re.compile(rf"(__main__|{_PART})(\.{_PART})+")


def module_of(name: str, target: str) -> str:
    """Return the module's part of `target`, the `module.Class` that the key `name` gives."""
    if not _CLASS_PATH.fullmatch(target) or target.endswith(".py"):
        raise InputError(
            f"{name}={target} names no class. Write mine.Droop for the class Droop in mine.py. "
            "If that file is in another folder, add code_dir=FOLDER."
        )
    return target.rpartition(".")[0]


def find_class(name: str, target: str, folder: Path, base: type) -> type:
    """Import the class `target`, and check that it derives from `base` and has what that needs."""
    where = f"{name}={target}"
    module_name, _, class_name = target.rpartition(".")
    module = _module(where, module_name, folder)
    found = getattr(module, class_name, None)
    if not isinstance(found, type) or not issubclass(found, base):
        fitting = [
            k for k, v in vars(module).items() if isinstance(v, type) and base in v.mro()[1:]
        ]
        remedy = f"Derive one from cosim.{base.__name__}."
        if found is None and fitting:
            remedy = nearest(class_name, fitting)
        if found is None and module_name == "__main__":
            remedy = "A sweep's workers cannot see into a script or notebook: put it in a file."
        raise InputError(f"{where}: {module_name} has no such {base.__name__}. {remedy}")
    if missing := _missing_method(found, base):
        raise InputError(f"{where} has no method {missing}. See docs/own_agents.md.")
    return found


def _missing_method(found: type, base: type) -> str | None:
    """Return a method that the class must have and lacks, or whose name it has misspelt."""
    needed = [*getattr(found, "__abstractmethods__", ()), *["run"] * (not isabstract(base))]
    spellings = {name.replace("_", "").lower() for name in dir(found) if not hasattr(base, name)}
    needed += [
        name for name in vars(base) if "_" in name[1:] and name.replace("_", "") in spellings
    ]
    return next((name for name in needed if getattr(found, name) is getattr(base, name)), None)


def _module(where: str, name: str, folder: Path) -> object:
    """Import a module from the folder, or else from what is installed."""
    top = name.partition(".")[0]
    if top != "__main__" and (folder / f"{top}.py").is_file() and not local_modules(top, folder):
        raise InputError(f"{where}: another module is called {top} too. Rename {top}.py.")
    sys.path.insert(0, str(folder))
    try:
        return import_module(name)
    except (Exception, SystemExit) as error:
        if isinstance(error, ModuleNotFoundError) and f"{name}.".startswith(f"{error.name}."):
            raise InputError(
                f"{where}: there is no {name.replace('.', '/')}.py in {folder}, and no such "
                "module is installed. Check the name, or give its folder as code_dir=FOLDER."
            ) from None
        raise failure(f"{where} cannot be imported", error) from error
    finally:
        sys.path.remove(str(folder))


def failure(what: str, error: BaseException) -> InputError:
    """Return an error whose text has the traceback of the user's code, without cosim's frames."""
    trace = TracebackException.from_exception(error)
    trace.stack[:] = [
        frame
        for frame in trace.stack
        if not is_ours(frame.filename) and not re.search(r"\bimportlib\b", frame.filename)
    ]
    if isinstance(error, InputError):
        lines = ["In\n", *trace.stack.format()] if trace.stack else []
        return InputError(f"{what}: {error}\n{''.join(lines)}".rstrip())
    return InputError(f"{what}:\n{''.join(trace.format())}".rstrip())
