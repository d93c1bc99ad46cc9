"""Length-frequency analysis: growth, mortality and stock status, with honest uncertainty"""

__version__ = "0.2.0"

import lazy_loader as _lazy_loader

# The public names are those listed in __init__.pyi. Each loads on first use, which keeps the import quick.
_load, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    from lfanb.core.help import explain

    found = _load(name)
    explain(found)
    return found
