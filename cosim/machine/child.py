"""Launch a child process that runs one of cosim's modules and replies on its standard output."""

import os
import sys
from typing import Any, BinaryIO


def launch_options(module: str) -> dict[str, Any]:
    """Return the `subprocess` arguments that run `module` in a child process.

    The child gets the parent's import path. It does not import the user's script, and does not add
    the working folder to that path.
    """
    paths = os.pathsep.join(path or os.curdir for path in sys.path)
    return {
        "args": [sys.executable, "-P", "-m", module],
        "env": os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
    }


def reply_stream(buffering: int = -1) -> BinaryIO:
    """Return the stream on which a child process replies. Call this in the child.

    Standard output is redirected to standard error, so nothing that a library prints can be
    mistaken for a reply.
    """
    replies = os.fdopen(os.dup(1), "wb", buffering)
    os.dup2(2, 1)
    return replies
