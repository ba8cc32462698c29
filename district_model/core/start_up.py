"""A quick start for the processes that are ours. A program that imports us is left as it is."""

import atexit
import gc
import sys
from importlib import import_module
from types import ModuleType

NEW_OBJECTS = 50_000  # between two collections; at Python's 700 they take a fifth of the time of all imports
UNUSED = ("scipy.stats", "scipy.integrate", "scipy.spatial")


def collect_garbage_seldom() -> None:
    gc.set_threshold(NEW_OBJECTS)
    atexit.register(gc.freeze)  # and not at the exit, which frees everything anyway


def import_pyomo_lightly() -> None:
    """Pyomo imports large parts of scipy just in case. Here it finds them empty, and they load when they are used."""
    put_off = {name: ModuleType(name) for name in UNUSED if name not in sys.modules}
    sys.modules.update(put_off)
    try:
        bool(import_module("pyomo.common.dependencies").scipy_available)
    finally:
        for name in put_off:
            del sys.modules[name]
