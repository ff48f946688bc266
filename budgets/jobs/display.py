"""A job's progress in the words and figures of its page."""

from typing import Any

from budgets.jobs.progress import JobProgress
from budgets.presentation.figures import beside, count, symbol

OUTPUTS_SHOWN = 4
WIDTH, HEIGHT = 400, 44  # of the plot of one end of an interval


def figures(progress: JobProgress) -> dict[str, Any]:
    shown = list(progress.course.items())[:OUTPUTS_SHOWN]
    return {
        "progress": progress,
        "done": count(progress.done),
        "expected": count(progress.expected),
        "left": time_left(progress.seconds_left),
        "intervals": [_interval(name, each["unit"], each["points"]) for name, each in shown],
        "more": len(progress.course) - len(shown),
    }


def time_left(seconds: float | None) -> str:
    if seconds is None:
        return ""
    if seconds < 5:
        return "a few seconds left"
    if seconds < 55:
        return f"about {5 * round(seconds / 5)} s left"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"about {hours} h {minutes} min left" if hours else f"about {minutes} min left"


def _interval(name: str, unit: str, points: list[list[float]]) -> dict[str, Any]:
    first, (last, low, high) = points[0][0], points[-1]
    # Both ends on one scale, each about its latest value: on the interval's own scale nothing would seem to move.
    reach = max(max(abs(a - low), abs(b - high)) for _, a, b in points)
    ends = []
    for label, place in (("Upper end", 2), ("Lower end", 1)):
        now = points[-1][place]
        line = [((point[0] - first) / (last - first or 1), (point[place] - now) / (reach or 1)) for point in points]
        ends.append(
            {
                "label": label,
                "text": beside(now, (high - low) / 2, 5),
                "line": " ".join(f"{x * WIDTH:.1f},{HEIGHT / 2 - y * (HEIGHT / 2 - 2):.1f}" for x, y in line),
            }
        )
    return {"symbol": symbol(name), "unit": unit, "ends": ends, "reach": beside(reach, reach, 1) if reach else ""}
