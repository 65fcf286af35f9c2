"""The pip build: runs the same CMake build as colcon and puts what it installs into the wheel.

BD_GNSS_ROS picks the ROS 2 wheels: jazzy, kilted, or none for the library and its tools alone.
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.install import install

sys.path.insert(0, str(Path(__file__).resolve().parent / "cmake"))
import ros_wheels

ROS = os.environ.get("BD_GNSS_ROS") or ("jazzy" if ros_wheels.platform_has_wheels() else "none")
if ROS not in ("jazzy", "kilted", "none"):
    sys.exit(f"BD_GNSS_ROS is {ROS!r}; it must be jazzy, kilted or none.")


class InstallWithMessages(install):
    def run(self) -> None:
        super().run()
        with tempfile.TemporaryDirectory() as scratch:
            prefix = Path(scratch, "prefix")
            ros_wheels.build(Path(scratch, "build"), prefix)
            python_packages = ros_wheels.site_packages(prefix)
            clutter = shutil.ignore_patterns("__pycache__", "*.egg-info", "*.c")
            shutil.copytree(python_packages, self.install_lib, ignore=clutter, dirs_exist_ok=True)
            shutil.rmtree(python_packages.parent)
            for folder in ("lib", "share"):
                target = Path(self.install_data, folder)
                shutil.copytree(prefix / folder, target, ignore=clutter, dirs_exist_ok=True)


class BinaryDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


if ROS == "none":
    # Bags need the message definitions, which CMake would otherwise install.
    folders = (Path("msg"), *Path("stand_ins").glob("*/msg"))
    setup(
        install_requires=ros_wheels.requirements("tools"),
        data_files=[
            (f"share/bd_gnss_driver/{folder}", sorted(map(str, folder.glob("*.msg"))))
            for folder in folders
        ],
    )
else:
    ros_wheels.check_platform()
    ros_wheels.check_compiler()
    setup(
        install_requires=ros_wheels.requirements("tools") + ros_wheels.requirements(f"{ROS}-run"),
        setup_requires=ros_wheels.requirements(f"{ROS}-run")
        + ros_wheels.requirements(f"{ROS}-build"),
        cmdclass={"install": InstallWithMessages},
        distclass=BinaryDistribution,
    )
