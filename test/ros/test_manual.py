"""The manual and the parameter file stay true to the node."""

import re
from pathlib import Path

import pytest
import yaml

pytest.importorskip("rclpy")
from bd_gnss_driver.ros.core_parameters import CORE_PARAMETERS
from bd_gnss_driver.ros.features import all_features

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
SPECS = [*CORE_PARAMETERS, *(spec for feature in all_features() for spec in feature.parameters)]


def test_every_parameter_is_in_the_manual():
    manual = "".join(page.read_text() for page in PAGES)
    assert [spec.name for spec in SPECS if f"`{spec.name}`" not in manual] == []


def test_the_parameter_file_has_the_defaults():
    values = yaml.safe_load((ROOT / "config/driver.yaml").read_text())["/**"]["ros__parameters"]
    specs = {spec.name: spec for spec in SPECS}
    assert {name: specs[name].accept(value) for name, value in values.items()} == {
        name: specs[name].default for name in values
    }


def test_every_link_leads_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                slugs = [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
                assert anchor in slugs, (page.name, path, anchor)
