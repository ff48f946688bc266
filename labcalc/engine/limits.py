"""The largest budget that is accepted. Each limit is checked before the work that it bounds."""

INPUTS = 500
SOURCES = 5_000  # in the whole budget
READINGS = 1_000_000  # in the whole budget
SERIES = 1_000  # in one source
CORRELATIONS = INPUTS * (INPUTS - 1) // 2
EQUATIONS = 1_000
OUTPUTS = 50
MODEL_LENGTH = 100_000  # characters, all equations together
OPERATIONS = 10_000  # all equations together
DEPTH = 60  # brackets, functions, signs and powers inside one another
CURVES = 20
CURVE_DEGREE = 10
CURVE_POINTS = 5_000  # in one curve
CORRELATED_POINTS = 200  # in a curve with a covariance matrix
MIN_TRIALS = 100
TRIALS = 10**9
NAME_LENGTH = 100  # also a unit or an amount
TEXT_LENGTH = 10_000
FILE_BYTES = 50_000_000
PROBLEMS = 100  # reported in one refusal

# Squares of numbers in this range still fit a float.
LARGEST = 1e100
SMALLEST = 1e-100
