"""Budgets that the tests of the result pages share."""

from tests.support import cases

MARKUP = '<img src=x onerror="alert(1)"><a href="/x">b</a> &amp; %{y}'


def case(name, trials=20_000):
    return cases.case(name) | {"monte_carlo": {"trials": trials, "seed": 1}}


def oscillator():
    """A scatter of parts in 10¹¹."""
    readings = [10000000.0001, 10000000.0003, 10000000.0002, 10000000.0004, 10000000.0001, 10000000.0002]
    return {
        "title": "Oscillator at 10 MHz",
        "model": ["f = f_m + delta_f"],
        "inputs": [
            {"name": "f_m", "unit": "Hz", "sources": [{"kind": "readings", "values": readings}]},
            {"name": "delta_f", "value": 0, "unit": "Hz", "sources": [{"kind": "resolution", "step": 0.0001}]},
        ],
        "monte_carlo": {"trials": 20_000, "seed": 1},
    }


def thermometer(text="Drift of the reference since its last calibration"):
    """Every part of the page at once, with `text` in each field that takes any."""
    readings = {
        "kind": "readings",
        "values": [50.11, 50.12, 50.1, 50.11, 50.41, 50.12, 50.1, 50.11, 49.2],
        "exclude": [{"index": 8, "reason": text}],
    }
    return {
        "title": text,
        "description": text,
        "model": ["t_bath = t_s + delta_t", "E = t_x - t_bath*q"],
        "outputs": [{"name": "E", "unit": "°C", "description": text}],
        "inputs": [
            {
                "name": "t_x",
                "unit": "°C",
                "description": text,
                "sources": [readings, {"kind": "resolution", "step": 0.01}],
            },
            {
                "name": "t_s",
                "value": 50.023,
                "unit": "°C",
                "sources": [
                    {"kind": "normal", "U": "30 mK", "k": 2},
                    {"kind": "rectangular", "name": text, "note": text, "half_width": 0.04},
                    {"kind": "bias", "e": 0.03, "u": 0.01},
                ],
            },
            {"name": "delta_t", "value": 0, "unit": "°C", "sources": [{"kind": "arcsine", "half_width": 0.02}]},
            {"name": "q", "value": 1},
        ],
        "conformity": [{"lower": -0.2, "upper": 0.2, "guard_band": 1, "statement": "four_way"}],
        "monte_carlo": {"trials": 20_000, "seed": 1},
    }
