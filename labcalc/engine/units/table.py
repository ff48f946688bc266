"""The units that laboratories use. Factors are those of the SI Brochure and NIST SP 811."""

PREFIXES = {
    **{"E": 18, "P": 15, "T": 12, "G": 9, "M": 6, "k": 3, "h": 2, "da": 1},
    **{"d": -1, "c": -2, "m": -3, "µ": -6, "n": -9, "p": -12, "f": -15, "a": -18},
}

# Each of these is a dimension of its own. A scale such as HRC or pH converts to nothing else.
BASE = (
    *("m", "kg", "s", "A", "K", "mol", "cd", "dB", "Np", "pH", "digit", "div", "px", "bit"),
    *("HRA", "HRB", "HRC", "HV", "HBW", "HK", "ShA", "ShD", "IRHD", "NTU", "FNU", "°Bx", "°Z", "GU", "IU"),
)

# symbol: (factor, the unit that it multiplies). A factor is numbers and "pi" joined by * and /.
DEFINED = {
    # SI
    "g": ("0.001", "kg"),
    "Hz": ("1", "1/s"),
    "N": ("1", "kg m/s^2"),
    "Pa": ("1", "N/m^2"),
    "J": ("1", "N m"),
    "W": ("1", "J/s"),
    "C": ("1", "A s"),
    "V": ("1", "W/A"),
    "F": ("1", "C/V"),
    "Ω": ("1", "V/A"),
    "S": ("1", "A/V"),
    "Wb": ("1", "V s"),
    "T": ("1", "Wb/m^2"),
    "H": ("1", "Wb/A"),
    "lm": ("1", "cd"),
    "lx": ("1", "lm/m^2"),
    "Bq": ("1", "1/s"),
    "Gy": ("1", "J/kg"),
    "Sv": ("1", "J/kg"),
    "kat": ("1", "mol/s"),
    # Ratios and angles
    "%": ("0.01", ""),
    "%RH": ("0.01", ""),
    "%vol": ("0.01", ""),
    "‰": ("0.001", ""),
    "ppm": ("1e-6", ""),
    "ppb": ("1e-9", ""),
    "ppt": ("1e-12", ""),
    "10": ("10", ""),
    "count": ("1", ""),
    "strain": ("1", ""),
    "rad": ("1", ""),
    "sr": ("1", ""),
    "°": ("pi/180", ""),
    "′": ("pi/10800", ""),
    "″": ("pi/648000", ""),
    "gon": ("pi/200", ""),
    # Temperature, as differences
    "°C": ("1", "K"),
    "m°C": ("0.001", "K"),
    "°F": ("5/9", "K"),
    "°R": ("5/9", "K"),
    # Time and rotation
    "min": ("60", "s"),
    "h": ("3600", "s"),
    "d": ("86400", "s"),
    "week": ("7", "d"),
    "month": ("1/12", "year"),
    "year": ("365.25", "d"),
    "rpm": ("1", "1/min"),
    "rps": ("1", "1/s"),
    # Length, area and volume
    "Å": ("1e-10", "m"),
    "in": ("0.0254", "m"),
    "µin": ("1e-6", "in"),
    "thou": ("0.001", "in"),
    "ft": ("12", "in"),
    "yd": ("36", "in"),
    "mi": ("5280", "ft"),
    "mph": ("1", "mi/h"),
    "kn": ("1852", "m/h"),
    "ha": ("1e4", "m^2"),
    "L": ("0.001", "m^3"),
    "cc": ("1", "cm^3"),
    "galUS": ("231", "in^3"),
    "galUK": ("4.54609", "L"),
    # Mass, force and torque
    "t": ("1000", "kg"),
    "ct": ("0.2", "g"),
    "lb": ("0.45359237", "kg"),
    "oz": ("1/16", "lb"),
    "gn": ("9.80665", "m/s^2"),
    "Gal": ("0.01", "m/s^2"),
    "gf": ("1", "g gn"),
    "kgf": ("1", "kg gn"),
    "tf": ("1", "t gn"),
    "lbf": ("1", "lb gn"),
    "ozf": ("1", "oz gn"),
    "dyn": ("1e-5", "N"),
    "Nm": ("1", "N m"),
    "Ncm": ("1", "N cm"),
    "Nmm": ("1", "N mm"),
    # Pressure and viscosity; the columns of mercury and water are the conventional ones
    "bar": ("1e5", "Pa"),
    "atm": ("101325", "Pa"),
    "Torr": ("1/760", "atm"),
    "psi": ("1", "lbf/in^2"),
    "ksi": ("1000", "psi"),
    "mmHg": ("133.322387415", "Pa"),
    "inHg": ("25.4", "mmHg"),
    "mmH2O": ("9.80665", "Pa"),
    "cmH2O": ("10", "mmH2O"),
    "mH2O": ("1000", "mmH2O"),
    "inH2O": ("25.4", "mmH2O"),
    "cP": ("0.001", "Pa s"),
    "cSt": ("1", "mm^2/s"),
    # Energy, electricity, radiation and chemistry
    "Wh": ("1", "W h"),
    "Ah": ("1", "A h"),
    "VA": ("1", "W"),
    "var": ("1", "W"),
    "VAh": ("1", "W h"),
    "varh": ("1", "W h"),
    "eV": ("1.602176634e-19", "J"),
    "G": ("1e-4", "T"),
    "Ci": ("3.7e10", "Bq"),
    "M": ("1", "mol/L"),
    # Levels add like dB, but one reference is never converted to another
    **dict.fromkeys(("dBm", "dBW", "dBV", "dBmV", "dBµV", "dBu", "dBc", "dBi", "dBFS", "dBA", "dBC"), ("1", "dB")),
}

PREFIXED = {
    *("m", "g", "s", "A", "K", "mol", "cd", "Hz", "N", "Pa", "J", "W", "C", "V", "F", "Ω", "S", "Wb", "T", "H"),
    *("lm", "lx", "Bq", "Gy", "Sv", "kat", "rad", "sr", "gon", "L", "Gal", "Nm", "bar", "Torr", "strain"),
    *("Wh", "Ah", "VA", "var", "VAh", "varh", "eV", "G", "Ci", "M", "bit"),
}

_SPELLINGS = {
    "Ω": "Ohm ohm ohms Ohms",
    "L": "l ℓ litre liter",
    "°C": "oC degC deg_C celsius Celsius",
    "°F": "degF deg_F fahrenheit",
    "°R": "degR",
    "K": "°K kelvin",
    "°": "deg degree degrees",
    "′": "' ’ arcmin",
    "″": "\" ” '' arcsec",
    "rad": "radian radians",
    "%": "percent",
    "%RH": "%rh %rH %Rh",
    "‰": "permille",
    "s": "sec second seconds",
    "min": "minute minutes",
    "h": "hr hour hours",
    "d": "day days",
    "week": "weeks",
    "month": "months",
    "year": "a yr years",
    "rpm": "RPM",
    "m": "metre meter",
    "µm": "micron",
    "in": "inch",
    "µin": "uin",
    "lb": "lbs lbm",
    "V": "volt Vrms Vdc Vac VDC VAC",
    "A": "amp ampere Arms",
    "Torr": "torr",
    "psi": "PSI psig",
    "bar": "barg",
    "ppm": "PPM",
    "µstrain": "µε",
    "dBµV": "dBuV",
    "count": "counts pulse pulses imp",
    "digit": "digits dgt LSD LSB",
    "HBW": "HB",
    "°Bx": "°Brix Brix",
}
ALIASES = {alias: symbol for symbol, aliases in _SPELLINGS.items() for alias in aliases.split()}

# Spellings with a space, a stop or a slash inside, which would otherwise be read as two units.
PHRASES = {
    r"% ?(?:RH|rh|r\.h\.|r\.H\.)": "%RH",
    r"% ?vol\b\.?": "%vol",
    r"(?:° |\bdeg )([CF])\b": r"°\1",
    r"\b(?:r|rev|obr)/min\b": "rpm",
    r"\b(?:r|rev|obr)/s\b": "rps",
    r"\b(mm|in) Hg\b": r"\1Hg",
    r"\b(mm|cm|in|m) ?H[2₂]O\b": r"\1H2O",
    r"\bdB ?\(([AC])\)": r"dB\1",
    r"\bdB SPL\b": "dB",
    r"\b(ft|in)[-·. ]?(lb|oz)[fs]?\b": r"\2f·\1",  # torque, where a pound is a force
    r"\b(lb|oz)f?-(ft|in)\b": r"\1f·\2",
    r"(N|kgf)-(c?m|mm)\b": r"\1·\2",
    r"√ ?([A-Za-z]+)": r"\1^(1/2)",
    r"\b1[eE]-0*(\d)": r"10^-\1",
}

FRACTIONS = {"%", "%RH", "%vol", "‰", "ppm", "ppb", "ppt"}
ANGLES = {"rad", "°", "′", "″", "gon"}
CYCLES = {"Hz", "rpm", "rps"}
# What a scale's reading is increased by, in its own degrees, to count from absolute zero.
OFFSETS = {"°C": "273.15", "°F": "459.67"}
