"""The words in tables of readings, in English, Polish, German, Spanish and French. They only ever propose.

Each pattern is matched against folded text: lower case, with no accents or apostrophes.
"""

import re
from functools import lru_cache

from labcalc.formats.tables.headings import fold

UNIT_HEADING = r"units?|jednostka( miary)?|jedn\.?|j\.?m\.?|uom|(mass)?einheit(en)?|unidad(es)?|unites?"
STAGES = {
    "as_found": r"\b(found|before|przed|vor(her)?|antes|avant)\b",
    "as_left": r"\b(left|after|po|nach(her)?|despues|apres)\b",
}
# The first pattern that a heading matches gives its subject.
_SUBJECTS = {
    "index": r"^(#|no|nr|n°|lp|l\.p|id|idx|index|indice|num(b?er|mer|ero)?|run|sample|trial|scan|seq|pomiar|punkt|"
    r"point|punto|messung|essai)\.?$|^(nr|numer|n°)(\b| )|\b(no|nr|number|#)\.?$|#$",
    "time": r"^(time|date|czas|data|godzina|elapsed|timestamp|xvalue|(uhr)?zeit|datum|fecha|hora|tiempo|heure|temps)\b"
    r"(?! interval)",
    "resolution": r"\b(resolution|rozdzielczosc|auflosung|resolucion|digits|scale interval)\b",
    "derived": r"\b(error|blad|deviation|odchyl\w*|correction|poprawka|mean|average|avg|sredni\w*|uncertainty|"
    r"niepewnosc|toleran\w*|mpe|limit|granic\w*|range|zakres|st\.? ?dev|std|diff\w*|roznica|fehler|\w*abweichung|"
    r"mittelwert|\w*unsicherheit|\w*bereich|desviacion|promedio|media|incertidumbre|rango|erreur|ecart|moyenne|"
    r"incertitude|calibre)\b",
    "ambient": r"\b(ambient\w*|humidity|wilgotnosc|otoczeni\w*|room|umgebung\w*|raum\w*|\w*feuchte|humedad|ambiante|"
    r"humidite)\b",
    "nominal": r"\b(nominal\w*|nom|set ?(point|ting|value)|nastaw\w*|zadan\w*|target|(test|calibration) point|"
    r"nenn\w+|soll\w*|consigne)\b",
    "reference": r"\b(ref|reference|standard|applied|true|wzor\w*|odniesieni\w*|poprawna|conventional|referenz\w*|"
    r"bezugswert|normal|referencia|patron|etalon)\b",
    "reading": r"\b(readings?|rdg|indica[tc]\w*|measure\w*|observ\w*|values?|results?|wskazani\w*|odczyt\w*|wynik\w*|"
    r"pomiar\w*|zmierzon\w*|wartosc|seri[ae]s?|uut|dut|as (found|left)|(mess|ist)?werte?|anzeige\w*|ablesung|"
    r"messung|lecturas?|medi(da|cion)\w*|valor(es)?|lectures?|mesure\w*|valeurs?|releves?)\d*\b|"
    r"^(before|after) adjust|^([a-z]|run|trial|rep)? ?\d{1,2}$",
}
TOTAL = r"((grand |sub)?totals?|sum|suma|razem|summe|gesamt|somme):?"
MEAN = r"(arithmetic |wartosc )?(mean|average|avg|sredni[ae]|sr\.|mittel(wert)?|media|promedio|moyenne)"
SCATTER = r"st(an)?d?(ard)?\.? ?dev\w*|st\w*\.? ?abw\w*|odch\w*\.? st\w*|desv\w*\.? (est|tip)\w*|ecart.type"
_STATISTIC = (
    rf"{MEAN}|median[ae]?|(sample |experimental )?({SCATTER}|sd)|odch\w*|varian\w+|wariancja|"
    r"(grand |sub)?totals?|sum|suma|razem|ogolem|count|liczba \w+|number of \w+|min(imum|imo)?|max(imum|imo)?|maks\w*|"
    r"range|rozstep|spread|(\w+ )?uncertainty|niepewnosc|repeatability|powtarzalnosc|x ?(bar|sr)|statistics|summary|"
    r"resolution|rozdzielczosc|auflosung|resolucion|summe|anzahl|spannweite|\w*unsicherheit|"
    r"desv\w*|incertidumbre|somme|etendue|incertitude"
)
_STATISTIC_LABEL = re.compile(
    rf"({_STATISTIC})\b(?! ?\d+$).*|({_STATISTIC}) [-+]?\d.*|.*\b(mean|average|srednia|moyenne)\b.*"
)
STATISTIC_SYMBOL = re.compile(r"([snuxσ]|ua|[su] ?\(.{1,6}\))( ?[:=].*| [-+]?\d.*)?")


@lru_cache(maxsize=1024)
def subject_of(name: str) -> str:
    """What a column with this folded heading is about; empty if the words are not known."""
    return next((subject for subject, pattern in _SUBJECTS.items() if re.search(pattern, name)), "")


def is_unit_heading(name: str) -> bool:
    return bool(re.fullmatch(UNIT_HEADING, name))


@lru_cache(maxsize=256)
def names_statistic(cell: str) -> bool:
    return bool(_STATISTIC_LABEL.fullmatch(fold(cell[:200])))
