"""The English and Polish words that head a budget table's columns."""

import re

from labcalc.formats.tables.columns import UNIT_HEADINGS
from labcalc.formats.tables.headings import Heading, fold

_FULL_WIDTH = r"^(?!.*(half|semi|polow|±)).*(\bwidth|szerokosc|peak.to.peak|\b2 ?a\b)"
# The first pattern found in a folded heading gives its role.
_PATTERNS = {
    "unit": rf"^({'|'.join(map(re.escape, UNIT_HEADINGS))})( |$)| units?$",
    "correlation": r"^(correlation|covariance|korelacj|kowariancj|wsp\S* korelacji)|^r ?\(",
    "share": r"^(%|index|indeks|share|weight|waga|rank)|percent|procent|varian|wariancj|square|kwadrat|"
    r"^(\(?c.{0,4})?u.{0,8}(\^ ?[24]|[24]\b)|significance|^(relative|wzgledny) (contribution|udzial)",
    "dof": r"freedom|swobody|^(d\.? ?o\.? ?f\.?|d\.? ?f\.?|nu|[vn] ?-? ?1|v ?(i|eff?)?|ni)( ?(or|lub|/|,) ?v ?eff?)?$",
    "n": r"^n$|^(no\.?|number) of (read|obs|meas|rep)|^liczba (pomiar|odczyt|obserw|powtorz)",
    "contribution": r"contribution|udzial|wklad|przyczynek|^u ?i ?\((?!x)|^u ?i$|\bu ?i? ?\(y\)|"
    r"^\|?c ?i?\|? ?[*·×x.]? ?u",
    "sensitivity": r"sensitiv|\bsens\b|wrazl|czulosc|wsp\S* (wplywu|czul)|wplywu$|influence coef|\bc ?i$|"
    r"^c ?j?$|^(coeff?(icient)?|wsp(olczynnik)?)\.?( c)?$|^∂.*/ ?∂|^d[fy] ?/ ?d",
    "divisor": r"divis[oe]r|divider|dzielnik|^div\.?$|(distribution|rozkladu) factor|wspolczynnik rozkladu",
    "k": r"coverage factor|^k( ?i| ?-? ?factor)?$|wsp\S* rozszerzenia",
    "confidence": r"^(level of )?confidence( level)?$|^(coverage|containment) probability$|^poziom ufnosci$",
    "width": rf"{_FULL_WIDTH}|^(half|semi).* of (the )?distrib|^polow\w+ szerokosc",
    "distribution": r"distrib|\bdist\b|rozklad|^pdf$|^shape$",
    "type": r"^(type|typ|evaluation|metoda|a ?/ ?b)\b|\b(type|typ)$",
    "expanded": r"expanded|rozszerzon|\bk ?= ?[2-9]|^u ?\(?9[59]",
    "u": r"(standard|std\.?|stand\.) ?unc|niep\S* (wzgledna )?(stand|std)|standardowa niep|^u ?i? ?\(.*\)$|^u ?x ?i?$|"
    r"^u ?(rel|r)\b",
    "limit": r"half|semi|limit|toleran|granic|polow|±|\+/?-|bound|^a ?i?$|\bmpe\b|max\S* error|"
    r"(uncertainty value|value of uncertainty|wartosc niepewnosci)",
    "included": r"^(included?|used?|active|enabled?|uwzgledni\w+)\??$",
    "note": r"^(notes?|comments?|remarks?|uwagi|komentarz)\b",
    "symbol": r"symbol|oznaczenie|^(variable|zmienna|sym\.?)$",
    "source": r"source|zrodl|component|skladow|skladnik|contributor|influence|\bczynnik\b|effect",
    "estimate": r"estimat|estymat|oszacowan|nominal|^(mean|expect\w+|x ?i?$)|srednia|oczekiwana",
    "description": r"descri|^opis|^name|nazwa",
    "uncertainty": r"uncert|niepewn|^unc\.?$|^u$|^(standard|std\.?) dev|odchylenie",
    "value": r"value|wartosc|magnitude|amount",
    "quantity": r"quantity|wielkosc|^input|parameter|parametr|^item|^term",
}


def role_of(found: Heading) -> str:
    names = (found.name, found.name.partition(" (")[0], fold(found.text).strip("[]"))
    roles = (role for name in names for role, pattern in _PATTERNS.items() if re.search(pattern, name))
    role = next(roles, "")
    return "limit" if role in ("expanded", "width") or (role == "value" and "±" in found.text) else role


def is_full_width(found: Heading) -> bool:
    return bool(re.search(_FULL_WIDTH, fold(found.text)))


def is_relative(found: Heading) -> bool:
    return bool(re.search(r"\brel(ative)?\b|wzgledn|^u ?r(el)?\b|\) ?/ ?\|?x", fold(found.text)))
