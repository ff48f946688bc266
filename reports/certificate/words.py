"""Every word that a certificate prints, in English and in Polish.

The Polish terms are those of PN-EN ISO/IEC 17025 and the Polish GUM. A symbol between asterisks is set in italics.
"""

import re
from functools import cache

_LABELS = {
    "title": ("Calibration certificate", "Świadectwo wzorcowania"),
    "no": ("No.", "Nr"),
    "page": ("Page", "Strona"),
    "of": ("of", "z"),
    "draft": ("DRAFT", "PROJEKT"),
    "example": ("EXAMPLE", "PRZYKŁAD"),
    "end": ("End of certificate", "Koniec świadectwa"),
    "item": ("Item calibrated", "Przedmiot wzorcowania"),
    "maker": ("Manufacturer", "Producent"),
    "model": ("Model", "Typ"),
    "serial_number": ("Serial number", "Numer fabryczny"),
    "asset_number": ("Asset number", "Numer inwentarzowy"),
    "range": ("Measuring range", "Zakres pomiarowy"),
    "resolution": ("Resolution", "Rozdzielczość"),
    "condition": ("Condition on receipt", "Stan przy przyjęciu"),
    "customer": ("Customer", "Zgłaszający"),
    "own_equipment": ("The laboratory’s own equipment", "Wyposażenie własne laboratorium"),
    "method": ("Method", "Metoda wzorcowania"),
    "place": ("Place of calibration", "Miejsce wzorcowania"),
    "at_lab": ("The laboratory, at the address above", "Siedziba laboratorium, pod podanym wyżej adresem"),
    "received_on": ("Date of receipt", "Data przyjęcia"),
    "performed_on": ("Date of calibration", "Data wykonania wzorcowania"),
    "span": ("{} to {}", "od {} do {}"),
    "due_on": ("Next calibration", "Termin następnego wzorcowania"),
    "as_agreed": ("{}, as agreed with the customer", "{}, zgodnie z ustaleniami z klientem"),
    "issued_on": ("Date of issue", "Data wydania"),
    "performed_by": ("Calibrated by", "Wzorcowanie wykonał(a)"),
    "authorised_by": ("Authorised by", "Autoryzował(a)"),
    "conditions": ("Ambient conditions", "Warunki środowiskowe"),
    "temperature": ("Temperature", "Temperatura otoczenia"),
    "humidity": ("Relative humidity", "Wilgotność względna"),
    "pressure": ("Air pressure", "Ciśnienie atmosferyczne"),
    "traceability": ("Traceability", "Spójność pomiarowa"),
    "standards": ("Reference standards", "Wzorce odniesienia"),
    "standard": ("Standard", "Wzorzec"),
    "certificate": ("Certificate", "Świadectwo"),
    "issuer": ("Issued by", "Wydane przez"),
    "calibrated_on": ("Calibrated", "Wzorcowany"),
    "valid_until": ("Valid until", "Ważne do"),
    "accreditation": ("Accreditation", "Akredytacja"),
    "remarks": ("Remarks", "Uwagi"),
    "results": ("Results", "Wyniki wzorcowania"),
    "as_found": ("As found", "Przed adiustacją"),
    "as_left": ("As left", "Po adiustacji"),
    "row": ("No.", "Lp."),
    "label": ("Point", "Punkt"),
    "point_number": ("Point number", "Numer punktu"),
    "nominal": ("Nominal value", "Wartość nominalna"),
    "reference": ("Reference value", "Wartość odniesienia"),
    "indication": ("Indication", "Wskazanie"),
    "result": ("Result", "Wynik"),
    "U": ("Expanded uncertainty", "Niepewność rozszerzona"),
    "k": ("Coverage factor", "Współczynnik rozszerzenia"),
    "p": ("Coverage probability", "Prawdopodobieństwo rozszerzenia"),
    "interval": ("Coverage interval", "Przedział rozszerzenia"),
    "low": ("from", "od"),
    "high": ("to", "do"),
    "tolerance": ("Tolerance", "Granice tolerancji"),
    "lower": ("Lower tolerance limit", "Dolna granica tolerancji"),
    "upper": ("Upper tolerance limit", "Górna granica tolerancji"),
    "deviation": ("Deviation from nominal", "Odchyłka od wartości nominalnej"),
    "of_tolerance": ("% of the tolerance", "% granicy tolerancji"),
    "decision": ("Decision", "Ocena"),
    "probability": ("Probability of conformity", "Prawdopodobieństwo zgodności"),
    # Shorter forms, for narrow columns.
    "k_column": ("Coverage factor", "Współcz. rozszerz."),
    "p_column": ("Coverage probability", "Prawdop. rozszerz."),
    "probability_column": ("Probability of conformity", "Prawdop. zgodności"),
    "note": ("Note", "Uwagi"),
    "pass": ("Pass", "Zgodny"),
    "conditional_pass": ("Conditional pass", "Warunkowo zgodny"),
    "conditional_fail": ("Conditional fail", "Warunkowo niezgodny"),
    "fail": ("Fail", "Niezgodny"),
    "uncertainty": ("Measurement uncertainty", "Niepewność pomiaru"),
    "conformity": ("Statement of conformity", "Stwierdzenie zgodności"),
    "rule": ("Decision rule", "Zasada podejmowania decyzji"),
    "figure": ("Figure", "Rysunek"),
    "annex": ("Annex: uncertainty budget", "Załącznik: budżet niepewności"),
    "equation": ("Measurement model", "Równanie pomiaru"),
    "quantity": ("Quantity", "Wielkość"),
    "estimate": ("Estimate", "Estymata"),
    "source": ("Source and distribution", "Źródło i rozkład"),
    "u": ("Standard uncertainty", "Niepewność standardowa"),
    "sensitivity": ("Sensitivity", "Współczynnik wrażliwości"),
    "share": ("Share", "Udział"),
    "combined": ("Combined", "Niepewność złożona"),
    "correlation": ("Correlations", "Korelacje"),
    "constant": ("Constant", "Stała"),
    "correlations": ("Correlation coefficients", "Współczynniki korelacji"),
    "simultaneous": ("Read together", "Wielkości mierzone jednocześnie"),
    "and": ("and", "i"),
}

_DISTRIBUTIONS = {
    "normal": ("normal", "normalny"),
    "student": ("Student’s t", "t-Studenta"),
    "rectangular": ("rectangular", "prostokątny"),
    "triangular": ("triangular", "trójkątny"),
    "trapezoidal": ("trapezoidal", "trapezowy"),
    "arcsine": ("U-shaped", "typu U"),
    "two_point": ("two-point", "dwupunktowy"),
    "curvilinear_trapezoid": ("curvilinear trapezoidal", "trapezowy krzywoliniowy"),
    "rectangular_normal": ("rectangular-normal", "płasko-normalny"),
}

_SOURCES = {
    "kind_readings": ("Repeated readings", "Rozrzut wskazań"),
    "kind_series": ("Series of readings", "Serie pomiarów"),
    "kind_normal": ("Stated uncertainty", "Podana niepewność"),
    "kind_student": ("Stated scatter", "Podany rozrzut"),
    "kind_two_point": ("Two values", "Dwie wartości"),
    "kind_resolution": ("Resolution", "Rozdzielczość"),
    "kind_accuracy_class": ("Accuracy class", "Klasa dokładności"),
    "kind_specification": ("Data sheet", "Specyfikacja producenta"),
    "kind_bias": ("Uncorrected bias", "Nieskorygowany błąd systematyczny"),
    "kind_dynamic": ("Dynamic error", "Błąd dynamiczny"),
    "kind_limits": ("Limits", "Wartości graniczne"),
    # The names that a stored standard gives its sources.
    "source: Calibration of the standard": ("Calibration of the standard", "Wzorcowanie wzorca"),
    "source: Drift of the standard": ("Drift of the standard", "Dryft wzorca"),
}

_SENTENCES = {
    "is_draft": (
        "This is a draft. It has not been authorised, and it is not a certificate.",
        "To jest projekt. Nie został autoryzowany i nie stanowi świadectwa wzorcowania.",
    ),
    "is_example": (
        "This is an example. The laboratory, the customer and the results are made up.",
        "To jest przykład. Laboratorium, zgłaszający i wyniki są fikcyjne.",
    ),
    "replaces": ("This certificate replaces certificate {}.", "Niniejsze świadectwo zastępuje świadectwo nr {}."),
    "replaces_dated": (
        "This certificate replaces certificate {} of {}.",
        "Niniejsze świadectwo zastępuje świadectwo nr {} z dnia {}.",
    ),
    "reason": ("Reason for the change: {}", "Powód zmiany: {}"),
    "only_item": (
        "The results relate only to the item calibrated.",
        "Wyniki odnoszą się wyłącznie do wzorcowanego przedmiotu.",
    ),
    "in_full": (
        "This certificate may not be reproduced other than in full without the laboratory’s written approval.",
        "Bez pisemnej zgody laboratorium świadectwo nie może być powielane inaczej niż w całości.",
    ),
    "electronic": (
        "It was authorised electronically. Its PDF file also holds it in machine-readable form.",
        "Zostało autoryzowane elektronicznie. Plik PDF zawiera także jego postać do odczytu maszynowego.",
    ),
    "check": ("Check the status of this certificate", "Sprawdź status świadectwa"),
    "traceable": (
        "The results are metrologically traceable through the reference standards listed in this certificate.",
        "Spójność pomiarową wyników zapewniają wzorce odniesienia wymienione w niniejszym świadectwie.",
    ),
    "caption": (
        "Results with their coverage intervals.",
        "Wyniki wzorcowania wraz z przedziałami rozszerzenia.",
    ),
    "caption_tolerance": (
        "Results with their coverage intervals, against the tolerance.",
        "Wyniki wzorcowania wraz z przedziałami rozszerzenia na tle granic tolerancji.",
    ),
    "annex_point": ("The budget is that of point {}.", "Budżet dotyczy punktu nr {}."),
    "annex_first_order": (
        "The table follows the law of propagation of uncertainty to first order. "
        "The result below it was obtained as the section on measurement uncertainty says.",
        "Tabelę sporządzono według prawa propagacji niepewności w przybliżeniu pierwszego rzędu. "
        "Podany pod nią wynik wyznaczono w sposób opisany w części „Niepewność pomiaru”.",
    ),
}

_UNCERTAINTY = {
    "expanded": (
        "The expanded uncertainty *U* is the standard uncertainty multiplied by the coverage factor *k*. "
        "The coverage interval is stated for a coverage probability of {}.",
        "Niepewność rozszerzona *U* jest iloczynem niepewności standardowej i współczynnika rozszerzenia *k*. "
        "Przedział rozszerzenia podano dla prawdopodobieństwa rozszerzenia {}.",
    ),
    "each_p": ("*p*, given with each result", "*p* wskazanego przy każdym wyniku"),
    "k_fixed_normal": (
        "The coverage factor was fixed beforehand, not calculated. "
        "It gives approximately the stated probability if the measurand has a normal distribution.",
        "Wartość współczynnika rozszerzenia przyjęto z góry, bez obliczeń. "
        "Odpowiada ona w przybliżeniu podanemu prawdopodobieństwu, jeżeli wielkość mierzona ma rozkład normalny.",
    ),
    "k_fixed": (
        "The coverage factor and the coverage probability were both set by the laboratory, not calculated.",
        "Współczynnik i prawdopodobieństwo rozszerzenia zostały przyjęte przez laboratorium, bez obliczeń.",
    ),
    "k_normal": (
        "The coverage factor is that of a normal distribution, which the measurand was assumed to have (JCGM 100).",
        "Współczynnik rozszerzenia wyznaczono przy założeniu rozkładu normalnego wielkości mierzonej (JCGM 100).",
    ),
    "k_student": (
        "The coverage factor is that of Student’s *t*-distribution; "
        "the effective degrees of freedom are {} (JCGM 100, annex G).",
        "Współczynnik rozszerzenia wyznaczono z rozkładu *t*-Studenta; "
        "wypadkowa liczba stopni swobody wynosi {} (JCGM 100, dodatek G).",
    ),
    "second_order": (
        "The standard uncertainty includes the second-order terms of the model.",
        "Niepewność standardowa uwzględnia wyrazy drugiego rzędu równania pomiaru.",
    ),
    "k_dominant_1": (
        "The coverage factor is that of the distribution of the one dominant contribution ({}).",
        "Współczynnik rozszerzenia wyznaczono z rozkładu składowej dominującej (rozkład {}).",
    ),
    "k_dominant_2": (
        "The coverage factor is that of the convolution of the two dominant contributions ({}).",
        "Współczynnik rozszerzenia wyznaczono ze splotu rozkładów dwóch składowych dominujących (rozkład {}).",
    ),
    "k_convolution": (
        "The coverage factor was calculated from the distribution of the measurand, which was obtained by "
        "convolving the distributions of all contributions to the linear or linearised model.",
        "Współczynnik rozszerzenia obliczono z rozkładu wielkości mierzonej, otrzymanego jako splot rozkładów "
        "wszystkich składowych liniowego lub zlinearyzowanego równania pomiaru.",
    ),
    "k_pn": (
        "The coverage factor was calculated by approximating the distribution of the measurand with "
        "the convolution of a rectangular and a normal distribution.",
        "Współczynnik rozszerzenia obliczono, przybliżając rozkład wielkości mierzonej rozkładem płasko-normalnym "
        "(splotem rozkładów prostokątnego i normalnego).",
    ),
    "k_pn_table": (
        "The coverage factor was calculated from tabulated quantiles of the convolution of a rectangular and "
        "a normal distribution, which approximates the distribution of the measurand.",
        "Współczynnik rozszerzenia obliczono na podstawie stablicowanych kwantyli rozkładu płasko-normalnego, "
        "którym przybliżono rozkład wielkości mierzonej.",
    ),
    "k_pn_trapezoid": (
        "The coverage factor was calculated by approximating the distribution of the measurand with a normal, "
        "trapezoidal or rectangular one, according to the share of the largest rectangular contribution.",
        "Współczynnik rozszerzenia obliczono, przybliżając rozkład wielkości mierzonej rozkładem normalnym, "
        "trapezowym lub prostokątnym, zależnie od udziału największej składowej prostokątnej.",
    ),
    "k_pn_sampling": (
        "The coverage interval was obtained by sampling the convolution of a rectangular and a normal distribution "
        "that approximates the distribution of the measurand (number of trials: {}).",
        "Przedział rozszerzenia wyznaczono przez losowanie z rozkładu płasko-normalnego, "
        "którym przybliżono rozkład wielkości mierzonej (liczba losowań: {}).",
    ),
    "k_monte_carlo": (
        "The probabilistically symmetric coverage interval was obtained by "
        "the Monte Carlo method (JCGM 101; number of trials: {}).",
        "Probabilistycznie symetryczny przedział rozszerzenia wyznaczono "
        "metodą Monte Carlo (JCGM 101; liczba losowań: {}).",
    ),
    "k_shortest": (
        "The shortest coverage interval was obtained by the Monte Carlo method (JCGM 101; number of trials: {}).",
        "Najkrótszy przedział rozszerzenia wyznaczono metodą Monte Carlo (JCGM 101; liczba losowań: {}).",
    ),
    "k_limit_error": (
        "*U* is a limit error: the limits of the type B contributions were added linearly to Student’s limit of "
        "the type A contributions. The stated probability was used only for contributions that have no bounds.",
        "*U* jest błędem granicznym: granice składowych typu B dodano liniowo do granicy składowych typu A, "
        "wyznaczonej z rozkładu Studenta. Podane prawdopodobieństwo zastosowano tylko do składowych nieograniczonych.",
    ),
    "k_ratio": (
        "The coverage factor is half the width of the interval divided by the standard uncertainty.",
        "Współczynnik rozszerzenia jest ilorazem połowy szerokości przedziału i niepewności standardowej.",
    ),
    "k_none": (
        "No coverage factor is stated, because the standard uncertainty is zero or does not exist.",
        "Współczynnika rozszerzenia nie podano, ponieważ niepewność standardowa wynosi zero lub nie istnieje.",
    ),
    "asymmetric": (
        "The coverage interval is not centred on the result. Its ends apply, and *U* is half its width.",
        "Przedział rozszerzenia nie jest symetryczny względem wyniku. "
        "Obowiązują jego granice, a *U* jest połową jego szerokości.",
    ),
    "raised": (
        "The evaluated uncertainty was below the laboratory’s calibration and measurement capability (CMC), "
        "so *U* was raised to the CMC. The coverage factor was kept and the interval widened in proportion, "
        "so the coverage probability is at least that stated.",
        "Obliczona niepewność była mniejsza niż zdolność pomiarowa laboratorium (CMC), dlatego jako *U* podano CMC. "
        "Współczynnik rozszerzenia zachowano, a przedział proporcjonalnie poszerzono, "
        "więc prawdopodobieństwo rozszerzenia jest nie mniejsze niż podane.",
    ),
}

_CONFORMITY = {
    "specification": ("Tolerance: {}.", "Wymaganie (tolerancja): {}."),
    "simple": (
        "Simple acceptance, with no guard band (ILAC G8). "
        "A result passes if it lies within the tolerance, and otherwise fails.",
        "Prosta akceptacja, bez pasma ochronnego (ILAC-G8). "
        "Wynik uznaje się za zgodny, jeżeli mieści się w granicach tolerancji, a w przeciwnym razie za niezgodny.",
    ),
    "guarded": (
        "Binary statement with a guard band *w* = {} (ILAC G8). "
        "A result passes if it lies within the tolerance by at least *w*, and otherwise fails.",
        "Stwierdzenie binarne z pasmem ochronnym *w* = {} (ILAC-G8). Wynik uznaje się za zgodny, jeżeli mieści się "
        "w granicach tolerancji z zapasem co najmniej *w*, a w przeciwnym razie za niezgodny.",
    ),
    "widened": (
        "Binary statement with guarded rejection, *w* = {} (JCGM 106). "
        "A result fails if it lies outside the tolerance by more than *w*, and otherwise passes.",
        "Stwierdzenie binarne z pasmem ochronnym *w* = {} na zewnątrz pola tolerancji (JCGM 106). Wynik uznaje się "
        "za niezgodny, jeżeli przekracza granicę tolerancji o więcej niż *w*, a w przeciwnym razie za zgodny.",
    ),
    "four_way": (
        "Non-binary statement with a guard band *w* = {} (ILAC G8). Pass: within the tolerance by at least *w*. "
        "Conditional pass: within it by less. Conditional fail: outside it by at most *w*. Fail: outside it by more.",
        "Stwierdzenie niebinarne z pasmem ochronnym *w* = {} (ILAC-G8). Zgodny: wynik w granicach tolerancji "
        "z zapasem co najmniej *w*. Warunkowo zgodny: z mniejszym zapasem. Warunkowo niezgodny: granica "
        "przekroczona najwyżej o *w*. Niezgodny: przekroczona o więcej.",
    ),
    "guard_asymmetric": (
        "Where the interval is not centred on the result, its part towards the limit takes the place of *U*.",
        "Dla przedziału niesymetrycznego zamiast *U* przyjmuje się jego część po stronie danej granicy.",
    ),
    "risk": (
        "The probability of conformity *p*_c is the probability that the measurand lies within the tolerance "
        "(JCGM 106). Where rounding would change a decision, the less favourable one is stated.",
        "Prawdopodobieństwo zgodności *p*_c to prawdopodobieństwo, że wartość wielkości mierzonej mieści się "
        "w granicach tolerancji (JCGM 106). Jeżeli zaokrąglenie zmieniałoby ocenę, podano ocenę mniej korzystną.",
    ),
    "not_judged": ("Results with no tolerance were not judged.", "Wyników bez granic tolerancji nie oceniano."),
    "not_repeated": ("The other points were not measured again.", "W pozostałych punktach pomiarów nie powtarzano."),
    "all_points": ("{} at all {} points.", "{} we wszystkich punktach ({})."),
    "some_points": ("{} at {} of {} points.", "{} w {} z {} punktów."),
}


@cache
def words(language: str) -> dict[str, str]:
    column = ("en", "pl").index(language)
    tables = (_LABELS, _DISTRIBUTIONS, _SOURCES, _SENTENCES, _UNCERTAINTY, _CONFORMITY)
    # No line ends inside a document's name nor, in Polish, with a word of one letter.
    tied = r"(?<=JCGM|ILAC) " + (r"|(?<= [aiouwz]) " if language == "pl" else "")
    return {key: re.sub(tied, "\u00a0", pair[column]) for table in tables for key, pair in table.items()}
