"""The declarations, a file for each family. Import a record's class from its family's module."""

from .. import _framings  # noqa: F401  (they say which families can wait)
from .._families import import_families

# Importing a family registers it, so a new file needs no entry in a list.
import_families(__name__)
