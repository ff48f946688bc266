"""The words in budget tables, in English, Polish, German, Spanish and French.

Each pattern is matched against folded text: lower case, with no accents or apostrophes.
"""

import re
from functools import lru_cache

from labcalc.formats.tables.headings import ColumnHeading, fold
from labcalc.formats.tables.words import UNIT_HEADING

_UNCERTAINTY = r"(uncert\w*|unc\b\.?|niepewn\w*|\w*unsicherheit|incert\w*\.?)"
_FULL_WIDTH = (
    r"^(?!.*(half|semi|polow|halb|demi|±)).*"
    r"(\bwidth|szerokosc|breite|\banch(o|ura)|largeur|etendue|peak.to.peak|\b2 ?a\b)"
)
# The first pattern found in a heading gives its meaning. Some meanings, such as "value", fit several roles.
_MEANINGS = {
    "unit": rf"^({UNIT_HEADING})( |$)| units?$",
    "correlation": r"^(correla[ct]ion|covarian|korelacj|korrelation|kowariancj|wsp\S* korelacji)|^r ?\(",
    "share": r"^(%|index|indeks|indice|share|rank|rang\b|anteil)|percent|pro[cz]ent|porcent|"
    r"pourcent|varian|wariancj|square|[kq]\wadrat|^(\(?c.{0,4})?u[^=]{0,8}(\^ ?[24]|[24]\b)|significance|"
    r"\)\^?2$|^(relative|wzgledny) (contribution|udzial)",
    "dof": r"freedom|swobody|freiheitsgrad|libert(ad|e)|^(d\.? ?[od]\.? ?[fl]\.?|d\.? ?f\.?|g\.? ?l\.?|nu|[vn] ?-? ?1|"
    r"v ?(i|eff?)?|ni)( ?(or|lub|/|,) ?v ?eff?)?$",
    "n": r"^n$|^(no\.?|number) of (read|obs|meas|rep)|^liczba (pomiar|odczyt|obserw|powtorz)|^anzahl|"
    r"^n(umero|ombre) de (me|lect|obs)",
    "contribution": r"contribu[ct]ion|udzial|wklad|przyczynek|beitrag|aport|\bu ?i? ?\(y\)|"
    r"^\|?c ?i?\|? ?[*·×x.]? ?u|^u ?i? ?(\(.*\))? ?[*·×x.]? ?\|?c ?i?\|?$",
    "ui": r"^u ?i( ?\((?!x).*)?$",
    "sensitivity": r"sensi[tb]i[vl]|\bsens\b|wrazl|czulosc|wsp\S* (wplywu|czul)|wplywu$|influence coef|empfindlichkeit|"
    r"\bc ?i$|^c ?j?$|^(coeff?(icient)?|wsp(olczynnik)?)\.?( c)?$|^∂.*/ ?∂|^d[fy] ?/ ?d",
    "divisor": r"divis([oe]|eu)r|divider|dzielnik|teiler|^div\.?$|(distribution|rozkladu) factor|"
    r"wspolczynnik rozkladu",
    "k": r"coverage factor|^k( ?i| ?-? ?fa[ck]tor)?$|wsp\S* rozszerzenia|erweiterungsfaktor|factor de cobertura|"
    r"facteur (k|delargissement)",
    "confidence": r"^(level of )?confidence( level)?$|^(coverage|containment) probability$|^poziom ufnosci$|"
    r"^vertrauensniveau$|^nive(l|au) de confian[zc][ae]$",
    "width": rf"{_FULL_WIDTH}|^(half|semi).* of (the )?distrib|^polow\w+ szerokosc",
    "distribution": r"distrib|\bdist\b|rozklad|verteilung|^loi\b|^pdf$|^shape$",
    "type": r"^(type|typ|tipo|evaluation|metoda|methode|a ?/ ?b)\b|(?<!incertitude.)(?<!ecart.)\b(type|typ)$",
    "expanded": r"expanded|rozszerzon|erweitert|expandida|elargie|\bk ?= ?[2-9]|^u ?\(?9[59]",
    "u": rf"(standard|std\.?|stand\.)[ -]?{_UNCERTAINTY}|niep\S* (wzgledna )?(stand|std)|standardowa niep|"
    rf"{_UNCERTAINTY}[ -](estandar|tipica|types?|standard)|^u ?i? ?\(.*\)$|^u ?x ?i?$|^u ?(rel|r)\b|"
    r"^1 ?(σ|sigma)",
    "limit": r"half|semi|halb|demi|limit|toleran|granic|grenz|polow|±|\+/?-|bound|^a ?i?$|\b(mpe|em[tp])\b|"
    r"max\S* error|uncertainty value|value of uncertainty|wartosc niepewnosci",
    "included": r"^(included?|used?|active|enabled?|uwzgledni\w+)\??$",
    "note": r"^(notes?|notas?|comm?ent\w*|remar[kq]\w*|uwagi|komentarz|bemerkung\w*|observaciones)\b",
    "symbol": r"s[yi]mbol|oznaczenie|formelzeichen|^(variable|zmienna|sym\.?)$",
    "source": r"source|zrodl|compo(nent|sante)|skladow|skladnik|contributor|influen|\bczynnik\b|effect|quelle|"
    r"einfluss|komponente|ursache|fuente|origine",
    "estimate": r"estima[tcd]|estymat|oszacowan|schatz|nominal|^(mean|expect\w+|x ?i?$)|srednia|oczekiwana",
    "description": r"descri|^opis|^name|nazwa|beschreibung|bezeichnung|^nom(bre)?$|designation",
    "deviation": r"^(standard|std\.?) ?(dev|abw)|odchylenie|desviacion|ecart.type|^s$",
    "uncertainty": rf"{_UNCERTAINTY}|^u$",
    "value": r"value|wartosc|magnitude|amount|wert\b|valor|valeur",
    "quantity": r"quantity|wielkosc|^input|paramet|^item|^term|grosse|magnitud|grandeur",
}
_DISTRIBUTIONS = {
    "student": r"student|^t[- ]?(dist|rozk|vert)|rozklad t\b|^t ?\(",
    "rectangular": r"rec?tang|rect|unif|prostok|jednost|ro[wv]nom|rechteck|gleichvert|^(r|p|square)\b",
    "triangular": r"^tri|triang|troj|tr.jk|simpson|dreieck|^t\b",
    "trapezoidal": r"trape[zc]",
    "arcsine": r"arc[o -]?s[ie]n|arcus|arkus|u[- ]?(shape|ksztalt|form|vert)|"
    r"(typu|ksztalcie|litery|rozklad|en|de|tipo) u\b|^u\b|antymodal",
    "two_point": r"two[- _]?point|dwupunkt|bimodal|dwumodal|zweipunkt",
    "normal": r"norm|gaus|^[ng]\b|^expanded|^k ?= ?\d[.,]?\d*$",
}
_PLAIN_DISTRIBUTION = re.compile(
    r"(norm(al(ny|ni|e|verteilung)?)?|gauss(ian\w?)?|rect(angul\w+)?|rechteck\w*|uniforme?|triang\w*|dreieck\w*|"
    r"prostok\w+|jednostajny|trojkatny|u-shaped?)\.?([ ,]*(\(.*\)|k ?=.*))?"
)
TOTALS = {
    "dof": r"effective (number of )?degrees?|efektywna liczba|wypadkowa liczba|v ?eff?\b|effektive\w* freiheit\w*|"
    r"grados (efectivos )?de libertad( efectivos)?|degres? de liberte( effectifs?)?",
    "k": r"coverage (factor|coefficient)|expansion (factor|coefficient)(?=,? \(?k\)?$)|wsp\S* rozszerzenia|"
    r"erweiterungsfaktor|factor de cobertura|facteur delargissement",
    "U": r"(relative )?expanded( \w+)? unc\S*|niepewnosc rozszerzona|rozszerzona niepewnosc|"
    rf"expanded(?=$|,| ?\(| [uk]\b)|erweiterte {_UNCERTAINTY}|{_UNCERTAINTY} (expandida|elargie)",
    "u": r"(relative )?(combined|total|overall)( standard| std\.?)?( unc\S*|$|(?= ?\(| u ?c?$| by\b))|"
    r"zlozona( \w+)? niepewnosc( standardowa)?|niepewnosc( standardowa)? (zlozona|calkowita)|(grand )?totals?$|"
    r"(sum|suma|razem|rss|summe|gesamt|somme)$|u ?c\b|root.sum.(of.)?squares?d?|sum in quadrature|quadrature sum|"
    rf"(kombinierte |gesamt){_UNCERTAINTY}|{_UNCERTAINTY}([ -]\w+)? (combinada|composee|combinee|totale?)",
    "other": r"sub.?totals?\b|zwischensumme|"
    r"(combined|total|suma|razem),? typ[eu]? [ab]\b|typ[eu]? [ab] (sub)?total|coverage probability|"
    r"(level of )?confidence|poziom ufnosci|prawdopodobienstwo rozsz|sum of squares|"
    r"(combined )?variance|suma kwadratow",
}
# Words for a number by which a row is multiplied, or else for its share.
FACTOR = re.compile(r"multipl|fa[ck]t[oe]u?r|weight|coef|gain|scal|conver|waga|mnoznik|gewicht|peso|poids")
RESULT_WORDS = ("y", "result", "output", "measurand", "wynik", "menzurand", "ergebnis", "resultado", "resultat")
NEGLIGIBLE = re.compile(r"neglig(i|ea)ble|neglected|negl\.?|pomijaln\w+|pominiet\w+|vernachlassig\w+|despreciable")
RESOLUTION = re.compile(r"resolu[ct]ion|rozdzielcz|auflosung|readability|digital rounding|quanti[sz]ation")
STATED_K = re.compile(r"\bk ?= ?([1-9]\d*(?:[.,]\d+)?)", re.I)


@lru_cache(maxsize=1024)
def meaning_of(found: ColumnHeading) -> str:
    names = (found.name, found.name.partition(" (")[0], fold(found.text).strip("[]"))
    meanings = (meaning for name in names for meaning, pattern in _MEANINGS.items() if re.search(pattern, name))
    meaning = next(meanings, "")
    if meaning == "uncertainty" and re.match(r"u\b", found.text):
        return "u"  # a capital U may be an expanded uncertainty
    return "limit" if meaning in ("expanded", "width") or (meaning == "value" and "±" in found.text) else meaning


def without_type(distribution: str) -> str:
    """Folded, and without the "Type B," before it."""
    return re.sub(r"^(type |typu? |tipo )?[ab]\b[ ,;:/-]*", "", fold(distribution))


@lru_cache(maxsize=1024)
def distribution_named(cell: str) -> str:
    """The kind of source; empty if the name is not one that a table can give."""
    text = without_type(cell[:200])
    kinds = [kind for kind, pattern in _DISTRIBUTIONS.items() if re.search(pattern, text)]
    unlisted = {"normal", "rectangular"} <= set(kinds) or re.search("log|curvi|krzywo|half|skew|trunc", text)
    return kinds[0] if kinds and not unlisted else ""


def is_distribution(cell: str) -> bool:
    """Strictly: the cell holds a distribution's name and no other word, so "Field uniformity" does not count."""
    return bool(_PLAIN_DISTRIBUTION.fullmatch(without_type(cell[:60])))


def is_full_width(found: ColumnHeading) -> bool:
    return bool(re.search(_FULL_WIDTH, fold(found.text)))


def is_relative(found: ColumnHeading) -> bool:
    return bool(re.search(r"\brel(ativ[ea]?)?\b|wzgledn|^u ?r(el)?\b|\) ?/ ?\|?x", fold(found.text)))
