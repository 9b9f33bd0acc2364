"""Differences that are wide enough not to follow the ripple that a pushover's steps leave in its factor."""

from typing import Any

from ..plan.plan import Plan


def search_options(plan: Plan) -> dict[str, Any]:
    """The defaults of a search for the design point."""
    return {"step": 0.02, "tolerance": 0.01} if plan.tables.pushover else {}


def design_options(plan: Plan) -> dict[str, Any]:
    """The defaults of a design, whose searches for design points take ten times this step."""
    return {"step": 0.002} if plan.tables.pushover else {}
