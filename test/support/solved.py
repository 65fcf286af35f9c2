"""Hand-written lines, through the parser and the assembler."""

from bd_gnss_driver.navigation import Settings, solutions
from bd_gnss_driver.protocol import Parser

from .lines import nmea, with_crc


def wire(*bodies):
    """A body that begins with `#` is a log. Whole lines, as bytes, pass as they are."""
    return b"".join(
        body if isinstance(body, bytes) else with_crc(body[1:]) if body[0] == "#" else nmea(body)
        for body in bodies
    )


def decoded(body):
    damage = []
    records = Parser(on_damage=damage.append).feed(wire(body))
    assert len(records) == 1, damage
    return records[0]


def solved(*bodies, **settings):
    """The solutions of an undamaged log."""
    parser = Parser()
    found = list(solutions([wire(*bodies)], Settings(**settings), parser))
    assert not parser.damage
    return found


def only(*bodies, **settings):
    """The one solution that these lines make, as `decode --solutions` gives it."""
    (solution,) = solved(*bodies, **settings)
    return solution.as_dict()


# 2025-06-15 is the Sunday that begins GPS week 2371, so 08:15:00 UTC is second 29700 + 18.
WEEK = "2371,29718.00"


def log(name, body, seconds=29718.0):
    return f"#{name},COM1,0,50.0,FINESTEERING,2371,{seconds:.3f},00000000,0000,1000;{body}"


def bestposa(solution="SOL_COMPUTED,NARROW_INT", *, datum="WGS84", seconds=29718.0):
    """50 m above a sea level that lies 10 m below the ellipsoid."""
    place = f"30.50000000000,114.25000000000,50.0000,-10.0000,{datum},0.0100,0.0200,0.0300"
    return log("BESTPOSA", f'{solution},{place},"7",1.500,0.000,20,18,18,18,0,00,30,03', seconds)


def headinga(solution="SOL_COMPUTED,NARROW_INT", *, heading=75.25, sigmas="0.2,0.4", seconds=29718):
    rest = f'1.25,{heading},-2.5,0.0,{sigmas},"999",20,18,18,16,0,00,30,03'
    return log("HEADINGA", f"{solution},{rest}", seconds)


def ksxt(
    status=3, heading_status=3, *, place="114.25000000,30.50000000", height=50.0, heading=75.25
):
    """Unicore's layout, at 08:15:00, moving 3 m/s east, 4 north and 0.5 down."""
    return (
        f"KSXT,20250615081500.00,{place},{height},{heading},-2.50,36.87,18.000,0.00,{status},"
        f"{heading_status},16,18,,,,10.800,14.400,-1.800,,"
    )


def fpd(status, *, place="30.5000000,114.2500000", roll=1.5, baseline=1.25, week=WEEK):
    return f"GPFPD,{week},75.25,-2.5,{roll},{place},40.0,3.0,4.0,-0.5,{baseline},18,16,{status}"
