"""Values in words, and text from a device or a file name made safe to show."""


def visible(text: str) -> str:
    """Control characters, line ends and direction marks become escapes such as \\x1b."""
    if text.isprintable():
        return text
    return "".join(
        each if each.isprintable() or each == "\u3000" else ascii(each)[1:-1] for each in text
    )


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def clock(time_of_day: float) -> str:
    """A leap second is 23:59:60."""
    minutes = min(int(time_of_day) // 60, 24 * 60 - 1)
    return f"{minutes // 60:02d}:{minutes % 60:02d}:{int(time_of_day) - minutes * 60:02d}"


def duration(seconds: float) -> str:
    if seconds < 99.5:
        return f"{round(seconds, 2):.3g} s"
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min"


def length(metres: float) -> str:
    if metres >= 1000:
        return f"{metres / 1000:,.2f} km"
    return f"{metres:.{3 if metres < 1 else 2 if metres < 100 else 0}f} m"


def place(latitude: float, longitude: float, decimals: int = 7) -> str:
    return (
        f"{abs(latitude):.{decimals}f}° {'S' if latitude < 0 else 'N'}, "
        f"{abs(longitude):.{decimals}f}° {'W' if longitude < 0 else 'E'}"
    )
