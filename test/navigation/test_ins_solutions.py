"""The pose of a GNSS/INS unit, alone and beside its antenna's."""

import pytest
from pytest import approx

from bd_gnss_driver.navigation import Part, Quality
from bd_gnss_driver.navigation._model.epoch import InsState
from support.field_reports import TENTHS, chc, each_second
from support.ins_lines import inspva, inspvax, insstdev
from support.lines import gga, hdt
from support.solved import bestposa, fpd, headinga, only, solved, wire
from support.stream import Stream


def pick(solution, names):
    return [solution[name] for name in names.split()]


def test_inspvax_alone():
    found = only(inspvax(heading=75.5, pitch=1.5, roll=0.0))
    assert pick(found, "quality latitude height ins_state") == ["rtk_fixed", 30.50001, 38.5, "good"]
    assert pick(found, "heading pitch roll velocity") == [75.5, 1.5, 0.0, [2.0, 1.0, 0.5]]
    assert pick(found, "sigma velocity_sigma") == [[0.02, 0.01, 0.03], [0.005, 0.004, 0.006]]
    assert pick(found, "roll_sigma pitch_sigma heading_sigma") == [0.07, 0.08, 0.2]


def test_inspva_takes_its_quality_from_bestpos_and_its_sigmas_from_insstdev():
    def make(t):
        return [inspva(t), *each_second(t, bestposa(seconds=29718 + t), insstdev(t))]

    stream = Stream()
    for t in TENTHS:
        stream.send(t, wire(*make(t)))
    for found in (solved(*(each for t in TENTHS for each in make(t))), stream.epochs()):
        assert {(each.fix.quality, *each.fix[1:4]) for each in found} == {
            (Quality.RTK_FIXED, 30.50001, 114.25, 38.5)
        }
        growth = [1 + n / 10 for n in range(10)] * 2
        assert [each.fix.covariance.east for each in found[:20]] == approx(
            [4e-4 * g for g in growth]
        )
        assert [each.velocity_sigma[0] ** 2 for each in found[:20]] == approx(
            [25e-6 * g for g in growth]
        )
        assert [each.attitude.heading.sigma**2 for each in found[:20]] == approx(
            [0.04 * g for g in growth]
        )


def test_bestpos_shows_that_bynavs_inspva_is_above_sea_level():
    found = solved(inspva(0, height=48.5), bestposa(), inspva(0.1, height=48.5))
    assert [each.fix.height for each in found] == [38.5, 38.5]


def test_the_pose_is_all_the_inss_where_the_antennas_comes_too():
    found = only(gga(0, 4), bestposa(), headinga(heading=165.5), hdt(165.5), inspva(heading=75.5))
    assert pick(found, "latitude height heading velocity") == [
        30.50001,
        38.5,
        75.5,
        [2.0, 1.0, 0.5],
    ]


@pytest.mark.parametrize("log", [inspva, inspvax])
@pytest.mark.parametrize("status", ["INS_ALIGNING", "WAITING_AZIMUTH", "DETERMINING_ORIENTATION"])
def test_an_aligning_unit_has_no_orientation_and_the_antennas_position(log, status):
    assert pick(only(log(status=status)), "quality heading ins_state") == ["none", None, "aligning"]
    found = solved(log(status=status), bestposa(), insstdev(), headinga(seconds=29718.5))
    assert [each.attitude for each in found] == [None, None]
    assert (found[0].fix.latitude, found[0].fix.inertial, found[0].sigma) == (
        30.5,
        False,
        (0.02, 0.01, 0.03),
    )


def test_an_inactive_ins_leaves_the_heading_to_the_antennas():
    assert only(inspva(status="INS_INACTIVE"), bestposa(), headinga())["heading"] == 75.25


@pytest.mark.parametrize(
    "bodies",
    [
        [inspvax(status="INS_SOLUTION_FREE")],
        [inspvax(kind="PROPAGATED")],
        [inspvax(since_update=5)],
        [inspva(status="INS_SOLUTION_FREE"), bestposa()],
        [inspva(), gga(0, 0)],
        [chc(0, status="03")],
        [fpd("08"), gga(0, 4)],
        [fpd("06")],
    ],
)
def test_coasting_is_dead_reckoning(bodies):
    (found,) = solved(*bodies)
    assert (found.fix.quality, found.ins_state) == (Quality.DEAD_RECKONING, InsState.COASTING)
    # The antenna's centimetres are not lent to it.
    assert found.fix.covariance.east == (4e-4 if "INSPVAX" in bodies[0] else approx(50**2, rel=3))
    assert found.attitude is not None


def test_the_sigmas_of_an_aided_solution_end_when_it_coasts():
    found = solved(inspvax(0), inspva(0), inspva(0.1), inspva(0.2, status="INS_SOLUTION_FREE"))
    assert [each.fix.covariance.east < 1 for each in found] == [True, True, False]


def test_a_slow_inspvax_does_not_hold_a_fast_inspva_back():
    stream = Stream()
    times = [n / 50 for n in range(300)]
    for t in times:
        stream.send(t, wire(inspva(t), *each_second(t, inspvax(t))))
    assert stream.times(Part.FIX)[200:] == approx(times[200:])


def test_gpchc_in_ppp_mode_is_not_rtk_and_its_roll_of_zero_is_a_value():
    found = only(chc(0, warning="8000").replace("1.0,0.5,", "1.0,0.00,"))
    assert pick(found, "quality roll") == ["ppp", 0.0]


def test_gpchcx_has_sigmas():
    sigmas = "0.011,0.012,0.025,0.01,0.02,0.03,0.05,0.06,0.2,X,0,0,0,0,0,0,0,0,0,30,28,1"
    found = only(f"{chc(0).replace('GPCHC', 'GPCHCX')},{sigmas}")
    assert pick(found, "sigma velocity_sigma") == [[0.012, 0.011, 0.025], [0.01, 0.02, 0.03]]
    assert pick(found, "roll_sigma pitch_sigma heading_sigma") == [0.05, 0.06, 0.2]


@pytest.mark.parametrize(
    ("name", "status", "quality", "has_heading"),
    [
        ("GPFPD", "02", "none", False),
        ("GPFPD", "0A", "none", False),
        ("GPFPD", "0F", "none", False),
        ("GPFPD", "07", "single", True),
        ("GPFPD", "0B", "differential", True),
        ("GPFPD", "5B", "rtk_float", True),
        ("GPHPD", "01", "single", True),
        ("GPHPD", "02", "single", False),
        ("GPHPD", "0A", "differential", False),
        ("GPHPD", "0F", "differential", True),
        ("GPHPD", "0B", "differential", True),
    ],
)
def test_starnetos_two_tables(name, status, quality, has_heading):
    found = only(fpd(status).replace("GPFPD", name))
    assert (found["quality"], found["heading"] is not None) == (quality, has_heading)
