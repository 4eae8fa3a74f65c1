"""A signal box's track plan, as the box, the world and the checker all know it."""

from blockpost.line.box.build import plan_of, plans
from blockpost.line.box.plan import NORMAL, REVERSE, Path, Plan, Road, Unsound

__all__ = ["NORMAL", "REVERSE", "Path", "Plan", "Road", "Unsound", "plan_of", "plans"]
