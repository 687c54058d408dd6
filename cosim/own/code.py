"""Finding a user's class, and telling them how it failed."""

import re
import sys
from contextlib import suppress
from importlib import import_module, invalidate_caches
from pathlib import Path
from traceback import TracebackException

from cosim.errors import InputError, nearest
from cosim.packages import is_ours

_PART = r"(?!__)[^\W\d]\w*"  # importing a package's `__main__` would run it
_TARGET = re.compile(rf"(__main__|{_PART})(\.{_PART})+")
_imported: dict[str, tuple[Path, bytes | None]] = {}  # from users' folders, by module


def find_class(name: str, target: str, folder: Path, base: type) -> tuple[type, list[Path]]:
    """The class that the key `name` gives, and the files that it came from."""
    where = f"{name}={target}"
    if not _TARGET.fullmatch(target) or target.endswith(".py"):
        raise InputError(
            f"{where} names no class. Write mine.Droop for the class Droop in mine.py. "
            "If that file is in another folder, add code_dir=FOLDER."
        )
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
    if missing := sorted(getattr(found, "__abstractmethods__", ())):
        raise InputError(f"{where} has no method {missing[0]}. See docs/own_agents.md.")
    own = [Path(file)] if (file := getattr(module, "__file__", None)) else []
    return found, list(dict.fromkeys([*own, *(file for file, _ in _imported.values())]))


def _module(where: str, name: str, folder: Path) -> object:
    """From the folder, or else from what is installed. An edited file is read again."""
    _forget_what_is_stale(folder)
    top, before = name.partition(".")[0], set(sys.modules)
    would_write, sys.dont_write_bytecode = sys.dont_write_bytecode, True  # its stamps miss edits
    sys.path.insert(0, str(folder))
    invalidate_caches()
    try:
        module = import_module(name)
    except (Exception, SystemExit) as error:
        if isinstance(error, ModuleNotFoundError) and f"{name}.".startswith(f"{error.name}."):
            raise InputError(
                f"{where}: there is no {name.replace('.', '/')}.py in {folder}, and no such "
                "module is installed. Check the name, or give its folder as code_dir=FOLDER."
            ) from None
        raise failure(f"{where} cannot be imported", error) from error
    finally:
        sys.path.remove(str(folder))
        sys.dont_write_bytecode = would_write
        for new in sorted(sys.modules.keys() - before):
            if file := _file_in(folder, new):
                _imported[new] = file, _content(file)
    if (folder / f"{top}.py").is_file() and not _file_in(folder, top):
        raise InputError(f"{where}: another module is called {top} too. Rename {top}.py.")
    if str(folder) not in sys.path:
        sys.path.append(str(folder))  # for what its methods import
    return module


def _file_in(folder: Path, module: str) -> Path | None:
    place, file = folder.joinpath(*module.split(".")), getattr(sys.modules[module], "__file__", "")
    candidates = place.with_suffix(".py"), place / "__init__.py"
    is_there = file and Path(file) in candidates and not is_ours(file)
    return Path(str(file)) if is_there else None


def _content(file: Path) -> bytes | None:
    with suppress(OSError):
        return file.read_bytes()
    return None


def _forget_what_is_stale(folder: Path) -> None:
    """All together, since they may share classes."""
    if any(
        name not in sys.modules or not _file_in(folder, name) or _content(file) != content
        for name, (file, content) in _imported.items()
    ):
        for name in _imported:
            sys.modules.pop(name, None)
        _imported.clear()


def failure(what: str, error: BaseException) -> InputError:
    """With the frames of the user's code, and of what it called."""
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
