"""Redraw the error study of the rectangular-normal method: its U against the exact convolution's, at 95 %.

python docs/error_study.py    writes docs/images/error-study.png and prints its tables; needs matplotlib
"""

import math
from pathlib import Path
from typing import Any

import numpy as np

from labcalc import evaluate

METHODS = ("pn_table", "pn", "pn_trapezoid")
# The numbers of rectangular and of normal terms. One rectangle grows, and every other term has u = 1.
FAMILIES = {
    "2 rectangles": (2, 0),
    "3 rectangles": (3, 0),
    "5 rectangles": (5, 0),
    "10 rectangles": (10, 0),
    "1 rectangle, 1 normal": (1, 1),
    "2 rectangles, 2 normals": (2, 2),
    "5 rectangles, 5 normals": (5, 5),
}
DOFS = (1, 2, 3, 4, 5, 7, 10, 15, 20, 30)

Curves = dict[str, tuple[np.ndarray, dict[str, np.ndarray]]]


def errors(sources: list[dict[str, Any]]) -> list[float]:
    """Each method's error in per cent, for the sum of these sources."""
    inputs = [{"name": "x", "value": 0, "sources": sources}]
    result = evaluate({"format": 1, "model": ["y = x"], "inputs": inputs}, ["convolution", *METHODS])
    found = result.to_dict()["outputs"]["y"]["methods"]
    return [100 * (found[method]["U"] / found["convolution"]["U"] - 1) for method in METHODS]


def bounded_curves(points: int) -> Curves:
    """By family: the ratios r, from where the growing rectangle is the largest, and each method's errors."""
    curves = {}
    for name, (rectangles, normals) in FAMILIES.items():
        rest = [{"kind": "rectangular", "u": 1}] * (rectangles - 1) + [{"kind": "normal", "u": 1}] * normals
        size = math.sqrt(len(rest))
        ratios = np.geomspace(1 / size if rectangles > 1 else 0.1, 30, points)
        ratios = np.union1d(ratios, [1 - 1e-9, 1, 10, 10 + 1e-9])  # where pn_trapezoid changes its formula
        ratios = ratios[ratios * size >= (1 if rectangles > 1 else 0)]
        found = np.array([errors([{"kind": "rectangular", "u": float(r * size)}, *rest]) for r in ratios])
        curves[name] = ratios, dict(zip(METHODS, found.T, strict=True))
    return curves


def student_error(first: float, second: float) -> float:
    """Of `pn`, for two Student terms of equal u."""
    return errors([{"kind": "student", "u": 1, "dof": dof} for dof in (first, second)])[METHODS.index("pn")]


def table(headings: list[str], rows: list[list[str]]) -> str:
    lines = [f"| {' | '.join(line)} |".replace("-", "−") for line in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def bounded_table(curves: Curves) -> str:
    rows = [
        [name, *(f"{found[method].min():+z.2f} to {found[method].max():+z.2f}" for method in METHODS)]
        for name, (_, found) in curves.items()
    ]
    return table(["Terms", *(f"`{method}`" for method in METHODS)], rows)


def student_table(dofs: tuple[int, ...] = (1, 2, 3, 4, 10, 30)) -> str:
    rows = [[f"ν₁ = {first}", *(f"{student_error(first, second):+z.1f}" for second in dofs)] for first in dofs]
    return table(["", *(f"ν₂ = {dof}" for dof in dofs)], rows)


def draw(curves: Curves, path: Path) -> None:
    import matplotlib  # only the picture needs it
    from matplotlib.figure import Figure

    matplotlib.rcParams.update({"font.size": 9, "axes.grid": True, "grid.color": "0.9"})
    figure = Figure(figsize=(9, 9), layout="constrained")
    axes = figure.subplots(3, 2)
    styles = ("-", "--", "-.", ":")
    for row, method in enumerate(("pn_table", "pn_trapezoid")):
        for column, kind in enumerate(("rectangles", "rectangles and normals")):
            plot = axes[row, column]
            names = [name for name, (_, normals) in FAMILIES.items() if bool(normals) == bool(column)]
            for name, style in zip(names, styles, strict=False):
                plot.semilogx(curves[name][0], curves[name][1][method], style, label=name, linewidth=1.2)
            plot.set(title=f"{method}: {kind}", xlabel="$r_u$", ylim=(-2.5, 3))
            plot.set_xticks([0.3, 1, 3, 10, 30], ["0.3", "1", "3", "10", "30"])
    for plot, firsts, least in ((axes[2, 0], (1, 2), 1), (axes[2, 1], (3, 4, 10, 30), 3)):
        seconds = [dof for dof in DOFS if dof >= least]
        for first, style in zip(firsts, styles, strict=False):
            found = [student_error(first, second) for second in seconds]
            plot.semilogx(seconds, found, style, marker=".", label=f"$ν_1$ = {first}", linewidth=1.2)
        plot.set(title=f"pn: two Student terms of equal u, ν from {least}", xlabel="$ν_2$")
        plot.set_xticks(seconds, map(str, seconds))
    for plot in axes.flat:
        plot.set_ylabel("error of U, %")
        plot.axhline(0, color="0.4", linewidth=0.6)
        plot.minorticks_off()
        plot.legend()
    figure.savefig(path, dpi=120)


if __name__ == "__main__":
    study = bounded_curves(300)
    draw(study, Path(__file__).parent / "images" / "error-study.png")
    print(bounded_table(study), student_table(), sep="\n\n")
