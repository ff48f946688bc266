"""Every word that a certificate prints, by key. A symbol between asterisks is set in italics.

After a change, run `python -m reports.certificate.wording` and translate what it marks in pl.po.
"""

ENGLISH = {
    # Headings and labels
    "title": "Calibration certificate",
    "no": "No.",
    "page": "Page",
    "of": "of",
    "draft": "DRAFT",
    "example": "EXAMPLE",
    "end": "End of certificate",
    "item": "Item calibrated",
    "maker": "Manufacturer",
    "model": "Model",
    "serial_number": "Serial number",
    "asset_number": "Asset number",
    "range": "Measuring range",
    "resolution": "Resolution",
    "condition": "Condition on receipt",
    "customer": "Customer",
    "own_equipment": "The laboratory’s own equipment",
    "method": "Method",
    "procedure": "Procedure",
    "revision": "{procedure}, revision {revision}",
    "deviations": "Deviations from the method",
    "external_results": "Results from another laboratory",
    "place": "Place of calibration",
    "at_lab": "The laboratory, at the address above",
    "received_on": "Date of receipt",
    "performed_on": "Date of calibration",
    "span": "{first} to {last}",
    "due_on": "Next calibration",
    "as_agreed": "{day}, as agreed with the customer",
    "issued_on": "Date of issue",
    "performed_by": "Calibrated by",
    "authorised_by": "Authorised by",
    "conditions": "Ambient conditions",
    "temperature": "Temperature",
    "humidity": "Relative humidity",
    "pressure": "Air pressure",
    "traceability": "Traceability",
    "standards": "Reference standards",
    "standard": "Standard",
    "certificate": "Certificate",
    "issuer": "Issued by",
    "calibrated_on": "Calibrated",
    "valid_until": "Valid until",
    "pieces": "Used: {pieces}",
    "predicted": "Values predicted for {day} from the drift between its calibrations",
    "accreditation": "Accreditation",
    "remarks": "Remarks",
    "results": "Results",
    "as_found": "As found",
    "as_left": "As left",
    "row": "No.",
    "label": "Point",
    "point_number": "Point number",
    "nominal": "Nominal value",
    "reference": "Reference value",
    "indication": "Indication",
    "role_range": "Range",
    "frequency": "Frequency",
    "checked": "Check",
    "remark": "Remark",
    "checks": "Checks",
    "test": "Test",
    "excluded": "Excluded readings",
    "row_number": "No. {number}",
    "continued": "continued",
    "result": "Result",
    "U": "Expanded uncertainty",
    "k": "Coverage factor",
    "p": "Coverage probability",
    "interval": "Coverage interval",
    "low": "from",
    "high": "to",
    "tolerance": "Tolerance",
    "lower": "Lower tolerance limit",
    "upper": "Upper tolerance limit",
    "deviation": "Deviation from nominal",
    "of_tolerance": "% of the tolerance",
    "decision": "Decision",
    "tolerance_decision": "Against the tolerance",
    "tur": "Test uncertainty ratio",
    "probability": "Probability of conformity",
    # These four head narrow columns, so a translation may shorten them.
    "k_column": "Coverage factor",
    "p_column": "Coverage probability",
    "probability_column": "Probability of conformity",
    "tur_column": "TUR",
    "note": "Note",
    "pass": "Pass",
    "conditional_pass": "Conditional pass",
    "conditional_fail": "Conditional fail",
    "fail": "Fail",
    "uncertainty": "Measurement uncertainty",
    "conformity": "Statement of conformity",
    "rule": "Decision rule",
    "figure": "Figure",
    "annex": "Annex: uncertainty budget",
    "informative": "Annex for information",
    "informative_footer": "Annex, not part of certificate",
    "changes": "Changes from certificate {number}",
    "subject": "What changed",
    "before": "Was",
    "after": "Is now",
    "changed": "changed",
    "laboratory": "Laboratory",
    "logo": "Logo",
    "language": "Language",
    "language_en": "English",
    "language_pl": "Polish",
    "decimal_mark": "Decimal mark",
    "charts": "Chart",
    "heading": "Heading",
    "equation": "Measurement model",
    "quantity": "Quantity",
    "estimate": "Estimate",
    "source": "Source and distribution",
    "u": "Standard uncertainty",
    "sensitivity": "Sensitivity",
    "share": "Share",
    "combined": "Combined",
    "correlation": "Correlations",
    "constant": "Constant",
    "correlations": "Correlation coefficients",
    "simultaneous": "Read together",
    "and": "and",
    # Distributions
    "normal": "normal",
    "student": "Student’s t",
    "rectangular": "rectangular",
    "triangular": "triangular",
    "trapezoidal": "trapezoidal",
    "arcsine": "U-shaped",
    "two_point": "two-point",
    "curvilinear_trapezoid": "curvilinear trapezoidal",
    "rectangular_normal": "rectangular-normal",
    "exponential": "exponential",
    "gamma": "gamma",
    "lognormal": "lognormal",
    "skewed_triangular": "skewed triangular",
    # Sources of uncertainty, in the budget's annex
    "kind_readings": "Repeated readings",
    "kind_series": "Series of readings",
    "kind_normal": "Stated uncertainty",
    "kind_student": "Stated scatter",
    "kind_two_point": "Two values",
    "kind_resolution": "Resolution",
    "kind_accuracy_class": "Accuracy class",
    "kind_specification": "Data sheet",
    "kind_bias": "Uncorrected bias",
    "kind_dynamic": "Dynamic error",
    "kind_curve": "Fitted curve",
    "kind_curve_scatter": "Scatter about the curve",
    "kind_exponential": "Stated mean",
    "kind_gamma": "Stated uncertainty",
    "kind_lognormal": "Stated uncertainty",
    "kind_limits": "Limits",
    # The names that a stored standard gives its sources
    "source: Calibration of the standard": "Calibration of the standard",
    "source: Drift of the standard": "Drift of the standard",
    # Sentences
    "is_draft": "This is a draft. It has not been authorised, and it is not a certificate.",
    "is_example": "This is an example. The laboratory, the customer and the results are made up.",
    "replaces": "This certificate replaces certificate {number}.",
    "replaces_dated": "This certificate replaces certificate {number} of {day}.",
    "reason": "Reason for the change: {reason}",
    "see_changes": "The changes are listed after the results.",
    "only_item": "The results relate only to the item calibrated.",
    "in_full": "This certificate may not be reproduced other than in full without the laboratory’s written approval.",
    "electronic": "It was authorised electronically. Its PDF file also holds it in machine-readable form.",
    "sealed": "The file bears the laboratory’s digital seal.",
    "check": "Check the status of this certificate",
    "traceable": "The results are metrologically traceable through the reference standards listed in this certificate.",
    "partly_in_scope": "Results marked * are outside the scope of accreditation.",
    "partly_in_scope_xml": "Some results are outside the scope of accreditation, and say so.",
    "out_of_scope": "Outside the scope of accreditation.",
    "all_out_of_scope": "All results in this section are outside the scope of accreditation.",
    "in_scope": "Within the scope of accreditation",
    "is_informative": "This annex is not part of the calibration certificate.",
    "end_before_annex": "The annex that follows is not part of it.",
    "caption": "Results with their coverage intervals.",
    "caption_tolerance": "Results with their coverage intervals, against the tolerance.",
    "annex_point": "The budget is that of point {point}.",
    "annex_first_order": (
        "The table follows the law of propagation of uncertainty to first order. The result below it was obtained as "
        "the section on measurement uncertainty says."
    ),
    # On uncertainty
    "expanded": (
        "The expanded uncertainty *U* is the standard uncertainty multiplied by the coverage factor *k*. The coverage "
        "interval is stated for a coverage probability of {p}."
    ),
    "each_p": "*p*, given with each result",
    "k_fixed_normal": (
        "The coverage factor was fixed beforehand, not calculated. It gives approximately the stated probability if "
        "the measurand has a normal distribution."
    ),
    "k_fixed": "The coverage factor and the coverage probability were both set by the laboratory, not calculated.",
    "k_normal": (
        "The coverage factor is that of a normal distribution, which the measurand was assumed to have (JCGM 100)."
    ),
    "k_student": (
        "The coverage factor is that of Student’s *t*-distribution; the effective degrees of freedom are {count} "
        "(JCGM 100, annex G)."
    ),
    "second_order": "The standard uncertainty includes the second-order terms of the model.",
    "k_dominant_1": (
        "The coverage factor is that of the distribution of the one dominant contribution ({distributions})."
    ),
    "k_dominant_2": (
        "The coverage factor is that of the convolution of the two dominant contributions ({distributions})."
    ),
    "k_convolution": (
        "The coverage factor was calculated from the distribution of the measurand, which was obtained by convolving "
        "the distributions of all contributions to the linear or linearised model."
    ),
    "k_pn": (
        "The coverage factor was calculated by approximating the distribution of the measurand with the convolution "
        "of a rectangular and a normal distribution."
    ),
    "k_pn_table": (
        "The coverage factor was calculated from tabulated quantiles of the convolution of a rectangular and a normal "
        "distribution, which approximates the distribution of the measurand."
    ),
    "k_pn_trapezoid": (
        "The coverage factor was calculated by approximating the distribution of the measurand with a normal, "
        "trapezoidal or rectangular one, according to the share of the largest rectangular contribution."
    ),
    "k_pn_sampling": (
        "The coverage interval was obtained by sampling the convolution of a rectangular and a normal distribution "
        "that approximates the distribution of the measurand (number of trials: {count})."
    ),
    "k_monte_carlo": (
        "The probabilistically symmetric coverage interval was obtained by the Monte Carlo method (JCGM 101; number "
        "of trials: {count})."
    ),
    "k_shortest": (
        "The shortest coverage interval was obtained by the Monte Carlo method (JCGM 101; number of trials: {count})."
    ),
    "k_ratio": "The coverage factor is half the width of the interval divided by the standard uncertainty.",
    "k_none": "No coverage factor is stated, because the standard uncertainty is zero or does not exist.",
    "asymmetric": "The coverage interval is not centred on the result. Its ends apply, and *U* is half its width.",
    "raised": (
        "The evaluated uncertainty was below the laboratory’s calibration and measurement capability (CMC), so *U* "
        "was raised to the CMC. The coverage factor was kept and the interval widened in proportion, so the coverage "
        "probability is at least that stated."
    ),
    "floored": (
        "The evaluated uncertainty was below the least that the procedure allows, so *U* was raised to that. The "
        "coverage factor was kept and the interval widened in proportion, so the coverage probability is at least "
        "that stated."
    ),
    # On conformity
    "specification": "Tolerance: {tolerance}.",
    "simple": (
        "Simple acceptance, with no guard band (ILAC G8). A result passes if it lies within the tolerance, and "
        "otherwise fails."
    ),
    "guarded": (
        "Binary statement with a guard band {w} (ILAC G8). A result passes if it lies within the tolerance by at "
        "least *w*, and otherwise fails."
    ),
    "widened": (
        "Binary statement with guarded rejection, {w} (JCGM 106). A result fails if it lies outside the tolerance by "
        "more than *w*, and otherwise passes."
    ),
    "four_way": (
        "Non-binary statement with a guard band {w} (ILAC G8). Pass: within the tolerance by at least *w*. "
        "Conditional pass: within it by less. Conditional fail: outside it by at most *w*. Fail: outside it by more."
    ),
    "rss": (
        "The guard band follows the root-sum-square rule: *w* = *T* − √(*T*² − *U*²), where *T* is half the width of "
        "the tolerance. Where *U* exceeds *T*, no result passes."
    ),
    "managed": (
        "The guard band is Dobbert’s managed one: *w* = *M* *U*, with *M* = 1.04 − exp(0.38 ln(*T*/*U*) − 0.54) but "
        "not below 0, where *T* is half the width of the tolerance."
    ),
    "guard_asymmetric": (
        "Where the interval is not centred on the result, its part towards the limit takes the place of *U*."
    ),
    "risk": (
        "The probability of conformity *p*_c is the probability that the measurand lies within the tolerance (JCGM "
        "106). Where rounding would change a decision, the less favourable one is stated."
    ),
    "tur_means": "TUR is half the width of the tolerance divided by *U*.",
    "criteria": "A criterion is judged as it is worded, before rounding, with no further allowance for uncertainty.",
    "covers_all": "The overall decision is the worst of those on all tolerances, criteria and checks.",
    "overall": "Overall: {decision}.",
    "overall_as_left": "Overall, as left: {decision}.",
    "not_judged": "Results with no tolerance were not judged.",
    "not_repeated": "The other points were not measured again.",
    "all_points": "{decision} at all {total} points.",
    "some_points": "{decision} at {count} of {total} points.",
    # What our refTypes mean, in the XML
    "ref_point_number": "The row's number in the printed table",
    "ref_result": "The result of the uncertainty budget, with its uncertainty",
    "ref_correction": "A result that is to be added to the indication",
    "ref_interval_low": "The lower end of the coverage interval",
    "ref_interval_high": "The upper end of the coverage interval",
    "ref_column": "A further column of the printed table",
    "ref_series": "One row's series of values, without those that were excluded",
    "ref_figures": "Figures that hold for a whole section",
    "ref_criterion": "The decision on one criterion in each row",
    "ref_row_decision": "Each row's worst decision, over its tolerance and criteria",
    "ref_check": "A check, with its finding",
}
