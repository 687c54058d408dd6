"""A process of our own that runs one module, and answers on its standard output."""

import os
import sys
from typing import Any, BinaryIO


def launch_options(module: str) -> dict[str, Any]:
    """For `subprocess`. The child imports what we do, and not the user's script or folder."""
    paths = os.pathsep.join(path or os.curdir for path in sys.path)
    return {
        "args": [sys.executable, "-P", "-m", module],
        "env": os.environ | {"PYTHONPATH": paths, "OPENBLAS_NUM_THREADS": "1"},
    }


def reply_stream(buffering: int = -1) -> BinaryIO:
    """In the child. What a library prints must not pass for a reply, so it goes to stderr."""
    replies = os.fdopen(os.dup(1), "wb", buffering)
    os.dup2(2, 1)
    return replies
