"""The frames of makers whose sentences are loaded on demand, a small file for each."""

import importlib
import pkgutil

for _framing in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_framing.name}")
