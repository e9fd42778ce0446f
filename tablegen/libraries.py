"""The heavy libraries' types, for annotations. Each is imported only when a hint is resolved."""

from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeAlias

__all__ = ["DataFrame", "Figure", "Series"]

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure
    from pandas import DataFrame

    Series: TypeAlias = pd.Series[Any]
else:

    def __getattr__(name: str) -> type:
        if name not in __all__:
            raise AttributeError(name)
        return getattr(import_module("matplotlib.figure" if name == "Figure" else "pandas"), name)
