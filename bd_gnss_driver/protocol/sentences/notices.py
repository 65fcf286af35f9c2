"""Text from the receiver."""

from .. import fields as f
from ..declaration import Sentence, sentence


@sentence("TXT", sample="$GNTXT,01,01,02,ANTENNA OK*28", least=4)
class TXT(Sentence):
    """Text, as one part of a group."""

    total: int | None = f.integer("sentences in the group", high=99, digits=2)
    number: int | None = f.integer("of this sentence", high=99, digits=2)
    text_id: int | None = f.integer("the maker's class of text", high=99, digits=2)
    text: str | None = f.rest_as_text("with its ^hh escapes resolved")
