"""The block systems, as far as the layout needs to know them."""

from msgspec import Struct


class System(Struct, frozen=True):
    name: str
    package: str
    """Its code is `post.systems.<package>` and its rules are `orchestrator.checker.<package>`."""
    single: bool
    circuits: tuple[str, ...]
    """The wires between its two posts, each named as the fault that cuts it."""
    rulebook: str
    """The prefix of its articles in events, such as "SNCF" in "SNCF 10"."""
    variants: tuple[str, ...] = ()
    """The first is the default."""
    steady: bool = False
    """Its apparatus circuit carries a steady current, so both ends feel it fail and come back."""
    regimes: tuple[str, ...] = ("normal", "held")


SYSTEMS = {
    system.name: system
    for system in (
        System(
            "sncb-single",
            "sncb_single",
            True,
            ("telephone", "bell", "apparatus"),
            "RGS-II",
            regimes=("normal", "telephone", "held"),
        ),
        System("sncb-telephone", "sncb_telephone", False, ("telephone",), "1920"),
        System("sncb-telephone-single", "sncb_telephone", True, ("telephone",), "1920"),
        System(
            "sncf-manual",
            "sncf_manual",
            False,
            ("telephone", "apparatus"),
            "SNCF",
            ("sncf", "ouest", "le-mans-rennes", "nantes-bordeaux", "lartigue", "lartigue-independent"),
            regimes=("normal", "telephone", "time-interval"),
        ),
        System(
            "nord-automatic",
            "nord_automatic",
            False,
            ("telephone", "apparatus"),
            "Nord",
            steady=True,
            regimes=("normal",),
        ),
    )
}
