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

# A level's reference, and the power of it that is proportional to a power. One with no unit refers to itself.
REFERENCES = {
    **{"dBm": ("mW", 1), "dBW": ("W", 1), "dBHz": ("Hz", 1)},
    **{"dBV": ("V", 2), "dBmV": ("mV", 2), "dBµV": ("µV", 2), "dBµA": ("µA", 2), "dBΩ": ("Ω", 2)},
    **{symbol: (symbol, 1) for symbol in ("dBu", "dBFS", "dBA", "dBC")},
}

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
    "wt%": ("0.01", ""),
    "mol%": ("0.01", ""),
    "‰": ("0.001", ""),
    "ppm": ("1e-6", ""),
    "ppb": ("1e-9", ""),
    "ppt": ("1e-12", ""),
    "ppmv": ("1e-6", ""),
    "ppbv": ("1e-9", ""),
    "ppmw": ("1e-6", ""),
    "rdg": ("1", ""),  # "of reading": it marks a ratio as a fraction of the value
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
    "ΔK": ("1", "K"),
    "Δ°C": ("1", "K"),
    "Δ°F": ("5/9", "K"),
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
    # Flow. A volume at reference conditions counts as a volume: see CONDITIONS.
    "lpm": ("1", "L/min"),
    "gpm": ("1", "galUS/min"),
    "cfm": ("1", "ft^3/min"),
    "sccm": ("1", "cm^3/min"),
    "slpm": ("1", "L/min"),
    "scfm": ("1", "ft^3/min"),
    "scfh": ("1", "ft^3/h"),
    "Nm³": ("1", "m^3"),
    "NL": ("1", "L"),
    "Sm³": ("1", "m^3"),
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
    **{stem + zero: ("1", stem) for stem in ("Pa", "bar", "psi") for zero in "ga"},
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
    "hp": ("550", "lbf ft/s"),
    "PS": ("75", "kgf m/s"),
    "VA": ("1", "W"),
    "var": ("1", "W"),
    "VAh": ("1", "W h"),
    "varh": ("1", "W h"),
    "eV": ("1.602176634e-19", "J"),
    "G": ("1e-4", "T"),
    "Ci": ("3.7e10", "Bq"),
    "M": ("1", "mol/L"),
    # Levels
    **dict.fromkeys((*REFERENCES, "dBc", "dBi", "dBd"), ("1", "dB")),
}

PREFIXED = {
    *("m", "g", "s", "A", "K", "mol", "cd", "Hz", "N", "Pa", "J", "W", "C", "V", "F", "Ω", "S", "Wb", "T", "H"),
    *("lm", "lx", "Bq", "Gy", "Sv", "kat", "rad", "sr", "gon", "L", "Gal", "Nm", "bar", "Torr", "strain"),
    *("Wh", "Ah", "VA", "var", "VAh", "varh", "eV", "G", "Ci", "M", "bit", "Pag", "Paa", "barg", "bara"),
}

_SPELLINGS = {
    "Ω": "Ohm ohm ohms Ohms",
    "L": "l ℓ litre liter",
    "°C": "oC degC deg_C celsius Celsius",
    "°F": "degF deg_F fahrenheit",
    "°R": "degR",
    "ΔK": "delta_K",
    "Δ°C": "delta_degC",
    "Δ°F": "delta_degF",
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
    "psi": "PSI psid",
    "barg": "barG",
    "bara": "barA",
    "ppmv": "ppmV",
    "psig": "PSIG",
    "psia": "PSIA",
    "inH2O": "inWC inwc inWG",
    "mmH2O": "mmWC mmWG mmWS",
    "thou": "mil mils",
    "lx": "lux Lux",
    "hp": "HP",
    "lpm": "LPM",
    "gpm": "GPM",
    "cfm": "CFM",
    "sccm": "SCCM",
    "slpm": "SLPM slm SLM",
    "scfm": "SCFM",
    "scfh": "SCFH",
    "NL": "Nl",
    "C": "coulomb",
    "F": "farad",
    "ppm": "PPM",
    "µstrain": "µε",
    "dBµV": "dBuV",
    "dBµA": "dBuA",
    "dBΩ": "dBohm dBOhm",
    "count": "counts pulse pulses imp",
    "digit": "digits dgt LSD LSB",
    "HBW": "HB",
    "°Bx": "°Brix Brix",
}
ALIASES = {alias: symbol for symbol, aliases in _SPELLINGS.items() for alias in aliases.split()}

# Spellings with a space, a stop or a slash inside, which would otherwise be read as two units.
PHRASES = {
    r"% ?(?:RH|rh|r\.h\.|r\.H\.)": "%RH",
    r"% ?vol\b\.?|\b[Vv]ol\.?[- ]?%|% ?(?:v/v\b|\(v/v\))": "%vol",
    r"\bmol[- ]%": "mol%",
    r"\bwt\.?[- ]?%|% ?(?:wt\b\.?|w/w\b|\(w/w\))": "wt%",
    r"(?<=\S) ?(?:\bof (?:the )?(?:reading|value)|\brdg|\brel\.?)$": " rdg",
    r"(Pa|bar|psi)(?: ?\((g|a)(?:bs)?\)| (g|a)(?:bs)?$)": r"\1\2\3",
    r"\b([NS])m(?:\^?3|³)": r"\1m³",
    r"\b(in|mm)\.? ?(?:W\.?C|w\.?c)\b\.?": r"\1H2O",
    r"\b(HV|HK|HBW?) ?\d[\d.,]*(?:/\d[\d.,]*)*": r"\1",  # the test force is part of the label
    r"\bdB ?\((µV|uV|µA|uA|mV|V|W)(/m)?\)": r"dB\1\2",
    r"\bdB ?\((?:1/m|m⁻¹|m\^?-1)\)": "dB/m",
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

PARTS = {"%", "‰", "ppm", "ppb", "ppt"}  # of nothing in particular
CONTENTS = {
    "%RH": "saturation",
    **dict.fromkeys(("%vol", "ppmv", "ppbv", "mol%"), "volume"),  # in a gas, amounts are as their volumes
    **dict.fromkeys(("wt%", "ppmw"), "mass"),
}
FRACTIONS = PARTS | set(CONTENTS)
ANGLES = {"rad", "°", "′", "″", "gon"}
CYCLES = {"Hz", "rpm", "rps"}
# What a scale's reading is increased by, in its own degrees, to count from absolute zero.
OFFSETS = {"°C": "273.15", "°F": "459.67"}
DIFFERENCES = {"K": "ΔK", "°C": "Δ°C", "°F": "Δ°F"}
# Pressures that say where their zero is, each with the unit that does not.
GAUGE = {"Pag": "Pa", "barg": "bar", "psig": "psi"}
ABSOLUTE = {"Paa": "Pa", "bara": "bar", "psia": "psi"}
# Volumes of gas. Only those of one family are sure to share their reference temperature and pressure.
CONDITIONS = {"sccm": "sL", "slpm": "sL", "scfm": "scf", "scfh": "scf", "Nm³": "Nm³", "NL": "Nm³", "Sm³": "Sm³"}
# Masses that are written where a force, or the acceleration of free fall, is meant.
WEIGHTS = {"kg": ("kgf",), "g": ("gn", "gf"), "lb": ("lbf",), "oz": ("ozf",), "t": ("tf",)}
SPELT_LIKE_DEGREES = {"C": "coulomb", "F": "farad"}
