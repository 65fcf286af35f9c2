"""BeiDou user terminals with BDS-3 short messages."""

from ...protocol.checksums import frame
from .bd21 import Bd21
from .generic import OWN, Sign


class Bd3(Bd21):
    name = "bd3"
    # It also sends some of the sentences of protocol 2.1, so its own count for more.
    signs = (Sign(OWN + 2, "BDS-3 short-message sentences", rb"\$[A-Z]{2}(?:ICP|PWI|TCI),"),)
    files = ("bd3.yaml",)
    query = frame(b"CCICR,0,00")


DIALECT = Bd3
