"""Text from a device or a file name, made safe to show."""


def visible(text: str) -> str:
    """Control characters, line ends and direction marks become escapes such as \\x1b."""
    if text.isprintable():
        return text
    return "".join(
        each if each.isprintable() or each == "\u3000" else ascii(each)[1:-1] for each in text
    )


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
