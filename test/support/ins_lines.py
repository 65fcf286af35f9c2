"""The logs of a GNSS/INS unit that sits 1.1 m north of its antenna and 1.5 m below it."""

from .lines import with_crc
from .solved import log

_SIGMAS = "0.01,0.02,0.03,0.004,0.005,0.006,0.07,0.08,0.2,00000000"
GOOD = "INS_SOLUTION_GOOD"


def _log(name, t, body):
    return log(name, body, 29718 + t)


def _time(t):
    return f"2371,{29718 + t:.6f}"


def inspva(t=0, *, status=GOOD, height=38.5, roll=0.0, pitch=0.0, heading=90.0):
    motion = f"1.0,2.0,0.5,{roll},{pitch},{heading}"
    return _log("INSPVAA", t, f"{_time(t)},30.50001,114.25,{height},{motion},{status}")


def inspvax(t=0, *, status=GOOD, kind="INS_RTKFIXED", roll=0, pitch=0, heading=90, since_update=0):
    pose = f"30.50001,114.25,48.5,-10.0,1.0,2.0,0.5,{roll},{pitch},{heading}"
    return _log("INSPVAXA", t, f"{status},{kind},{pose},{_SIGMAS},{since_update}")


def insstdev(t=0):
    return _log("INSSTDEVA", t, f"{_SIGMAS},0,0,00000000,0")


def _numbers(*values):
    return ",".join(f"{value:.12f}" for value in values)


def corrimudata(t, turn=(0, 0, 0), push=(0, 0, 0)):
    """Radians about, and metres a second along, the right, forward and up axes."""
    return _log("CORRIMUDATAA", t, f"{_time(t)},{_numbers(*turn, *push)}")


def corrimus(t, count, turn=(0, 0, 0), push=(0, 0, 0)):
    return with_crc(f"CORRIMUSA,2371,{29718 + t:.3f};{count},{_numbers(*turn, *push)},0.0,0", "%")


def rawimux(t, imu_type, counts, flags="00"):
    """The counts are the accelerometer's z, minus y and x, and then the gyroscope's."""
    return _log(
        "RAWIMUXA", t, f"{flags},{imu_type},{_time(t)},00000000,{','.join(map(str, counts))}"
    )


def gtimu(t, rates="1.0,2.0,3.0", forces="0.1,0.2,1.0", week=2371):
    return f"GTIMU,{week},{29718 + t:.3f},{rates},{forces},40.0"
