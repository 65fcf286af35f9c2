"""The tangent plane and the UTM grid, against PROJ."""

import math

import pytest
from pyproj import Geod, Proj, Transformer
from pytest import approx

from bd_gnss_driver.navigation._geometry.local_frames import (
    Origin,
    TangentPlane,
    UtmGrid,
    origin_from,
    utm_zone,
)

# With each its zone. Points around most of them lie in another zone or hemisphere.
ORIGINS = [
    (Origin(30.5, 114.25, 40.0), 50),
    (Origin(-33.75, -71.9, 2500.0), 19),
    (Origin(-16.8, 179.9, 10.0), 60),
    (Origin(65.0, -179.95, -20.0), 1),
    (Origin(0.1, -0.1, 0.0), 30),
    (Origin(60.4, 3.1, 0.0), 32),
    (Origin(83.9, -30.1, 0.0), 25),
]
GEOD = Geod(ellps="WGS84")


def around(origin):
    for azimuth in range(0, 360, 45):
        longitude, latitude, _ = GEOD.fwd(origin.longitude, origin.latitude, azimuth, 50_000)
        yield latitude, longitude, origin.height + azimuth


def topocentric(origin):
    return Transformer.from_pipeline(
        "+proj=pipeline +step +proj=cart +ellps=WGS84 +step +proj=topocentric +ellps=WGS84 "
        f"+lat_0={origin.latitude} +lon_0={origin.longitude} +h_0={origin.height}"
    ).transform


@pytest.mark.parametrize("origin", [*dict(ORIGINS), Origin(-90.0, 0.0, 2835.0)])
def test_the_plane_agrees_with_proj_at_50_km_and_tilts_each_points_axes(origin):
    plane, project = TangentPlane(origin), topocentric(origin)
    for latitude, longitude, height in around(origin):
        placed, here = (
            plane.place(latitude, longitude, height),
            project(longitude, latitude, height),
        )
        assert placed.position == approx(here, abs=1e-6)
        from_there = topocentric(Origin(latitude, longitude, height))
        for axis, step in zip(placed.axes, ((1, 0, 0), (0, 1, 0), (0, 0, 1)), strict=True):
            tip = project(*from_there(*step, direction="INVERSE"))
            assert axis == approx([a - b for a, b in zip(tip, here, strict=True)], abs=1e-5)


@pytest.mark.parametrize(("origin", "zone"), ORIGINS)
def test_the_grid_agrees_with_proj_at_50_km_and_keeps_its_zone(origin, zone):
    grid, project = UtmGrid(origin), Proj(proj="utm", zone=zone, ellps="WGS84")
    east, north = project(origin.longitude, origin.latitude)
    for latitude, longitude, height in around(origin):
        placed, (x, y) = grid.place(latitude, longitude, height), project(longitude, latitude)
        assert placed.position == approx((x - east, y - north, height - origin.height), abs=1e-6)
        # A metre towards true north, as the grid shows it.
        ahead_x, ahead_y = project(*GEOD.fwd(longitude, latitude, 0, 1)[:2])
        true_north = [part * placed.scale for part in placed.axes[1]]
        assert true_north == approx([ahead_x - x, ahead_y - y, 0], abs=1e-6)


def test_the_grid_holds_its_millimetre_as_far_as_it_reaches():
    grid, project = UtmGrid(Origin(0, 3, 0)), Proj(proj="utm", zone=31, ellps="WGS84")
    x, y = project(35, 5)
    assert grid.place(5, 35, 0).position == approx((x - 500_000, y, 0), abs=1e-3)
    assert grid.place(0, 93, 0) is None


@pytest.mark.parametrize(
    ("latitude", "longitude", "zone"),
    [(0, 180, 1), (0, -180, 1), (0, 0, 31), (55.9, 5, 31), (78, 8, 31), (78, 9, 33), (78, 41, 37)],
)
def test_the_edges_of_zones(latitude, longitude, zone):
    assert utm_zone(latitude, longitude) == zone


@pytest.mark.parametrize(
    "numbers",
    [(114.25, 30.5, 0), (0, 181, 0), (0, 0, 1e6), (0, 0, -2e4), (math.nan, 0, 0), (0, 0, math.nan)],
)
def test_an_origin_off_the_earth_is_refused(numbers):
    with pytest.raises(ValueError, match="latitude from -90 to 90"):
        origin_from(numbers)
