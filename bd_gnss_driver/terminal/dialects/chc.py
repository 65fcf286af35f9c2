"""CHC's CGI units. They are set up on their web page, and take no commands."""

from ..outcome import Refused
from .generic import OWN, Dialect, Sign


class Chc(Dialect):
    name = "chc"
    signs = (Sign(OWN, "GPCHC", rb"\$GPCHCX?,"),)
    files = ("chc_cgi.yaml",)

    def cannot(self, what: str, value: str = "", allowed: str = "") -> Refused:
        return Refused(f"chc cannot {what}; use the unit's web page")


DIALECT = Chc
