"""The simulator's profiles, as they were grouped before each maker had its own file."""

from ..simulator.catalogue import all_profiles

MODULES, PRECISION, INERTIAL_UNITS = (
    {name: all_profiles()[name] for name in names.split()}
    for names in (
        "casic techtotop quectel mtk",
        "unicore novatel bynav",
        "novatel_ins novatel_ins_ascii bynav_ins starneto chc",
    )
)
