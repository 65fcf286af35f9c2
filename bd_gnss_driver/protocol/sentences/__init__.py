"""The declarations, a file for each family. Import a record's class from its family's module."""

import importlib
import pkgutil

# Importing a family registers it, so a new file needs no entry in a list.
for _family in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_family.name}")
