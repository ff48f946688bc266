"""Rounding for display (JCGM 100 7.2.6), done in decimal. Pages, PDFs, spreadsheets and XML all use this."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, ROUND_UP, Context, Decimal
from functools import cache

from labcalc.engine.arithmetic import exact

_WIDE = Context(prec=1000)
_context = cache(Context)


def _significant(number: Decimal, digits: int, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    """Exactly `digits` significant digits, also after a carry: 0.0995 is 0.10."""
    if not number:
        return Decimal(0)
    rounded = _context(digits, rounding).plus(number)
    return rounded.quantize(Decimal(f"1e{rounded.adjusted() - digits + 1}"), context=_WIDE)


def _plain(number: Decimal, decimal_mark: str = ".") -> str:
    return format(number if number else number.copy_abs(), "f").replace(".", decimal_mark)


def _round_uncertainty(U: float, digits: int, mode: str) -> Decimal:
    trimmed = _significant(exact(U), 12)
    if mode == "limit":
        return _significant(trimmed, 2 if trimmed.as_tuple().digits[0] <= 2 else 1, ROUND_UP)
    nearest = _significant(trimmed, digits)
    if mode == "up" or nearest < _WIDE.multiply(trimmed, Decimal("0.95")):
        return _significant(trimmed, digits, ROUND_UP)
    return nearest


def _to_place(value: float, U: Decimal, rounding: str = ROUND_HALF_EVEN) -> Decimal:
    number = exact(value)
    trimmed = _significant(number, 15)
    if not U:
        return trimmed.normalize(_WIDE)
    # Where U reaches past the 15th digit, the digits there are the result and not noise.
    if int(U.as_tuple().exponent) > number.adjusted() - 15:
        number = trimmed
    return number.quantize(U, rounding, _WIDE)


@dataclass(frozen=True)
class Rounded:
    """A value, its uncertainty and its interval, as plain decimal strings that end at the same place."""

    value: str
    U: str
    low: str
    high: str
    symmetric: bool = True


def round_result(
    value: float,
    U: float,
    digits: int = 2,
    mode: str = "nearest",
    *,
    ends: tuple[float, float] | None = None,
    decimal_mark: str = ".",
) -> Rounded:
    """Round U to `digits` and the value to U's last place.

    `mode` is "nearest", "up", or "limit" for a limit error. Give `ends` for an interval that is not value ± U.
    """
    half = _round_uncertainty(U, digits, mode)
    middle = _to_place(value, half)
    if ends is None:
        low, high = _WIDE.subtract(middle, half), _WIDE.add(middle, half)
    else:
        down, up = (ROUND_HALF_EVEN,) * 2 if mode == "nearest" else (ROUND_FLOOR, ROUND_CEILING)
        low, high = _to_place(ends[0], half, down), _to_place(ends[1], half, up)
    a, b, c, d = (_plain(number, decimal_mark) for number in (middle, half, low, high))
    return Rounded(a, b, c, d, ends is None)


def round_like(value: float, U: float, digits: int = 2, mode: str = "nearest", *, decimal_mark: str = ".") -> str:
    """Any other number, such as a reading, to the last place of the rounded U."""
    return round_result(value, U, digits, mode, decimal_mark=decimal_mark).value


def significant(number: float, digits: int, *, decimal_mark: str = ".") -> str:
    """A number to `digits` significant digits, with its zeros kept."""
    return _plain(_significant(_significant(exact(number), 15), digits), decimal_mark)


def round_factor(k: float, *, decimal_mark: str = ".") -> str:
    """A coverage factor, to two decimals."""
    return _plain(_to_place(k, Decimal("0.01")), decimal_mark)


def percent(p: float, *, decimal_mark: str = ".") -> str:
    """A coverage probability as "95 %" or "95.45 %", with the digits that keep it below 100 %."""
    number = exact(p).scaleb(2, _WIDE)
    places = max(2, 1 - _WIDE.subtract(100, number).adjusted())
    return f"{_plain(number.quantize(Decimal(f'1e-{places}'), context=_WIDE).normalize(_WIDE), decimal_mark)} %"


def tolerance(u: float, digits: int) -> float:
    """The numerical tolerance of JCGM 101 7.9.2: half a unit in the last of u's `digits` digits."""
    return float(f"5e{_significant(_significant(exact(u), 12), digits).adjusted() - digits}") if u else 0.0


def with_unit(number: str, unit: str) -> str:
    """The SI leaves a space before every unit but the degree, minute and second of arc."""
    return number + unit if unit in ("", "°", "′", "″") else f"{number} {unit}"


def statement(name: str, rounded: Rounded, unit: str, p: float, *, decimal_mark: str = ".") -> str:
    """Such as "e = (0.8 ± 1.2) µm". An asymmetric interval is stated by its ends."""
    value, U, low, high = (x.replace(".", decimal_mark) for x in (rounded.value, rounded.U, rounded.low, rounded.high))
    if rounded.symmetric:
        return f"{name} = " + (with_unit(f"({value} ± {U})", unit) if unit else f"{value} ± {U}")
    ends = with_unit(f"[{low}{';' if decimal_mark == ',' else ','} {high}]", unit)
    return f"{name} = {with_unit(value, unit)}, {percent(p, decimal_mark=decimal_mark)} coverage interval {ends}"


def notations(
    value: float,
    u: float | None,
    U: float,
    unit: str,
    digits: int = 2,
    mode: str = "nearest",
    *,
    ends: tuple[float, float] | None = None,
    decimal_mark: str = ".",
) -> dict[str, str | None]:
    """The forms of JCGM 100 7.2.2 and 7.2.4, or None where one does not apply.

    `concise` holds the standard uncertainty; `plus_minus`, `relative` and `interval` hold the expanded one.
    """
    rounded = round_result(value, U, digits, mode, ends=ends, decimal_mark=decimal_mark)
    forms: dict[str, str | None] = dict.fromkeys(("concise", "plus_minus", "relative"))
    if u:
        standard = round_result(value, u, digits, "nearest" if mode == "limit" else mode)
        forms["concise"] = with_unit(
            f"{standard.value.replace('.', decimal_mark)}({standard.U.replace('.', '').lstrip('0')})", unit
        )
    if ends is None:
        pair = f"{rounded.value} ± {rounded.U}"
        forms["plus_minus"] = with_unit(f"({pair})", unit) if unit else pair
        if value and U and 1e-30 < U / abs(value) < 1:
            scale, label = (100, "%") if U / abs(value) >= 1e-4 else (10**6, "× 10⁻⁶")
            share = _plain(_round_uncertainty(U / abs(value) * scale, digits, mode), decimal_mark)
            forms["relative"] = with_unit(f"{rounded.value} × (1 ± {share} {label})", unit)
    forms["interval"] = with_unit(f"[{rounded.low}{';' if decimal_mark == ',' else ','} {rounded.high}]", unit)
    return forms
