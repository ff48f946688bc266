"""What people call the fields of a worksheet and their choices: in the editor, on its page and in a comparison."""

from typing import Any

from budgets.presentation.words import DISTRIBUTIONS, KINDS, METHODS

# A part of a worksheet is known by the field that holds it. Fields and columns are alike.
_VARIABLE = {
    "kind": "Kind",
    "role": "Stands for",
    "help": "Hint at the bench",
    "difference": "A difference, not a temperature",
    "when": "Only when",
    "optional": "May be left empty",
    "count": "Cells",
    "least": "Fewest readings",
    "most": "Most readings",
    "falling": "Read from the last row up",
    "pick": "The technician names the pieces",
    "at": "Read at",
    "function": "Function in its specification",
    "after_result": "Printed after the result",
    "step": "Printed to the step",
    "digits": "Significant digits",
}
_FREQUENCIES = {"frequency_low": "Frequency from", "frequency_high": "Frequency to"}
LABELS: dict[str, dict[str, str]] = {
    "procedure": {
        "method": "Method, as printed",
        "instructions": "Instructions, for the lab alone",
        "unit": "Unit of the quantity",
        "guard_band": "Guard band",
        "statement": "Statement of conformity",
    },
    "standards": {
        "optional": "May be left out",
        "predicted": "Use the value predicted from its drift",
        "way": "Given as",
        "unit": "Unit of bare numbers",
        "confidence": "Level of confidence",
        "k": "Coverage factor k",
    },
    "fields": _VARIABLE,
    "columns": _VARIABLE,
    "sections": {
        "kind": "Holds",
        "instructions": "Instructions at the bench",
        "note": "Note under the printed table",
        "optional": "May be left out",
        "when": "Only when",
        "annex": "An annex, outside the certificate",
        "rows_from": "Shares the rows of",
        "interleaved": "Its series are read in turn",
        "result_is": "The result is",
        "k": "Formula for k",
        "interpolate_dof": "Interpolate the degrees of freedom",
        "least_U": "Least U",
        "service": "Service (CMC)",
        "result_columns": "Printed with the result",
        "chart": "Print a chart",
    },
    "criteria": {"holds": "Passes when", "of": "Judged for", "blocks": "A rule for the entries, not a verdict"},
    "curve": {
        "x": "x",
        "y": "y",
        "u_x": "A point's own u(x)",
        "u_y": "A point's own u(y)",
        "u_common": "u that all points share",
        "step": "Step of the table",
        "table_title": "Title of the table",
    },
    "budget": {"model": "Equations", "equations": "The equations work on", "simultaneous": "Read together"},
    "sources": {
        "of": "Standard",
        "values": "Readings",
        "u": "u",
        "U": "U",
        "k": "k",
        "p": "p",
        "e": "Bias",
        "d": "Limits known to",
        "beta": "Top over base",
        "half_width": "Half-width",
        "low": "From",
        "high": "To",
        "differential": "Zeroed, then read",
        "plus": "Fixed part",
        "mode": "Most likely",
        "n": "Number of new readings",
        "dof": "Degrees of freedom",
        "pooled_dof": "Degrees of freedom of the pooled s",
        "reliability": "Relative uncertainty of u",
    },
    "curves": {
        **{axis: f"Values of {axis}" for axis in "xy"},
        **{f"{axis}_unit": f"Unit of {axis}" for axis in "xy"},
        **{f"u_{axis}": f"u({axis})" for axis in "xy"},
    },
    "correlations": {"r": "Coefficient r"},
    "coverage": {"method": "Coverage method", "p": "Probability p", "k": "Fixed k", "interval": "Simulated interval"},
    "monte_carlo": {"trials": "Monte Carlo trials", "digits": "Stable digits"},
    "rounding": {"digits": "Digits of U", "mode": "U is rounded"},
    "conformity": {"output": "Result", "lower": "Lower limit", "upper": "Upper limit"},
    "ranges": {"range": "Range up to"},
    "points": {"U": "U", "k": "k", "dof": "Degrees of freedom", "mpe": "MPE"},
    "specification": {"low": "From", "high": "To", "relative": "Of the output", **_FREQUENCIES},
    "capabilities": {"low": "From", "high": "To", "a": "Constant part", "b": "Proportional part", **_FREQUENCIES},
}

_VARIABLE_CHOICES = {
    "kind": {
        "setting": "Setting",
        "readings": "Readings",
        "formula": "Formula",
        "standard": "Standard",
        "value": "Measured once",
        "choice": "Choice",
        "text": "Text",
    },
    "role": {
        "": "",
        "nominal": "Nominal",
        "reference": "Reference",
        "indication": "Indication",
        "range": "Range",
        "frequency": "Frequency",
        "resolution": "Resolution",
    },
}
_STATEMENTS = {"binary": "Pass or fail", "four_way": "Also conditional pass and fail"}
CHOICES: dict[str, dict[str, dict[str, str]]] = {
    "procedure": {
        "statement": _STATEMENTS,
        "guard_band": {"rss": "Root sum of squares", "managed": "Managed (Dobbert)"},
    },
    "standards": {
        "way": {
            "points": "Points or pieces",
            "table": "A table to interpolate",
            "specification": "A specification",
            "polynomial": "A polynomial",
            "cvd": "Callendar-Van Dusen coefficients",
            "its90": "ITS-90 coefficients",
            "none": "No figures",
        }
    },
    "fields": _VARIABLE_CHOICES,
    "columns": _VARIABLE_CHOICES,
    "sections": {
        "kind": {"results": "Results with a budget", "test": "A test without a budget", "checks": "Checks"},
        "result_is": {
            "error": "An error, judged about 0",
            "correction": "A correction, judged about 0",
            "value": "A value, judged about the nominal one",
            "other": "Something else",
        },
        "result_columns": {
            "U": "U",
            "k": "k",
            "interval": "Coverage interval",
            "tolerance": "Tolerance",
            "probability": "Probability of conformity",
            "tur": "TUR",
            "decision": "Decision",
        },
    },
    "criteria": {"of": {"row": "Each row", "section": "The section"}},
    "budget": {"equations": {"quantities": "Quantities, with units converted", "numbers": "Bare numbers"}},
    "sources": {
        "kind": {
            kind: f"{word}, {DISTRIBUTIONS.get(kind, kind)}" if list(KINDS.values()).count(word) > 1 else word
            for kind, word in KINDS.items()
        }
        | {"standard": "The standard's own uncertainty"}
    },
    "coverage": {
        "method": {"auto": "Automatic"} | {name: word for name, word in METHODS.items() if name != "limit_error"},
        "interval": {"symmetric": "Symmetric", "shortest": "Shortest"},
    },
    "rounding": {"mode": {"nearest": "To the nearest", "up": "Up"}},
    "conformity": {"statement": _STATEMENTS},
    "specification": {"combine": {"sum": "Sum", "larger": "The larger", "quadrature": "In quadrature"}},
}

# One entry of each list.
ENTRIES = {
    "standards": "Standard",
    "fields": "Field",
    "sections": "Section",
    "columns": "Column",
    "criteria": "Criterion",
    "checks": "Check",
    "points": "Point",
    "outputs": "Result",
    "inputs": "Input",
    "sources": "Source",
    "correlations": "Correlation",
    "conformity": "Limits",
    "curves": "Curve",
    "ranges": "Range",
    "specification": "Line",
    "capabilities": "CMC",
    "rows": "Row",
    "excluded": "Exclusion",
}
# These hold a formula with no "=" before it.
FORMULAS = {
    **dict.fromkeys(("fields", "columns"), ("formula", "when", "at", "frequency", "step")),
    "sections": ("when", "k", "least_U"),
    "criteria": ("holds",),
    "curve": ("u_x", "u_y", "u_common", "step"),
}


def part_at(path: tuple[str | int, ...]) -> str:
    """The part that a field belongs to: "columns" for (…, "columns", 2, "unit")."""
    return next((key for key in reversed(path[:-1]) if isinstance(key, str)), "")


def label(part: str, key: str) -> str:
    return key if part in ("cells", "left") else LABELS.get(part, {}).get(key) or key.replace("_", " ").capitalize()


def said(part: str, key: str, value: Any) -> str:
    """A field's value in words. Empty where it is not given."""
    match value:
        case None:
            return ""
        case bool():
            return "yes" if value else "no"
        case dict():
            return "; ".join(f"{label(key, name)}: {text}" for name, x in value.items() if (text := said(key, name, x)))
        case list() | tuple():
            between = " | " if any(isinstance(x, list | dict) for x in value) else "\n" if key == "model" else "; "
            return between.join(said(key if isinstance(x, dict) else part, key, x) for x in value)
        case str():
            return CHOICES.get(part, {}).get(key, {}).get(value, value)
    if key in ("p", "confidence", "reliability"):
        return f"{100 * value:.10g} %"
    if key == "guard_band":
        return f"{value:.15g} × U" if value else "None"
    return f"{value:.15g}" if isinstance(value, float) else str(value)
