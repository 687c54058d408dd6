"""The simulation framework.

The public interface is the command line, the config keys and the result file. Every module of
`cosim`, `agents`, `grid` and `scenarios` is internal.
"""

__version__ = "0.1.0"
__all__ = ["__version__"]
