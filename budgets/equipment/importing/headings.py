"""The headings that propose a role for a register's column. A person sees the proposal, and can change it."""

from typing import Any

from labcalc.formats import ColumnRole

_WORDS = {
    "customer": "customer, customer name, client, client name, company, company name, owner, kunde, firma, klient, "
    "zleceniodawca, cliente, empresa, société",
    "address": "address, customer address, street, postcode, post code, postal code, zip, city, town, country, "
    "adresse, anschrift, straße, plz, ort, adres, ulica, kod pocztowy, miasto, dirección",
    "contact": "contact, customer contact, contact name, e-mail, email, phone, telephone, kontakt, telefon, contacto",
    "name": "instrument, instrument name, description, equipment, item, device, gauge, bezeichnung, gerät, prüfmittel, "
    "nazwa, przyrząd, descripción, instrumento, équipement, désignation",
    "maker": "manufacturer, make, mfr, brand, hersteller, producent, wytwórca, fabricant, fabricante, marca",
    "model": "model no, model number, model name, type, typ, modell, modèle, modelo",
    "range": "measuring range, capacity, messbereich, bereich, zakres, rango, étendue",
    "resolution": "graduation, auflösung, rozdzielczość, działka, resolución",
    "accuracy_class": "class, klasse, klasa, clase, classe",
    "tolerance": "mpe, accuracy, toleranz, tolerancja, tolerancia",
    "interval": "interval in months, cycle, period, cal frequency, calibration frequency, calibration interval, "
    "cal interval, intervall, kalibrierintervall, okres, intervalo, périodicité",
    "notes": "note, remarks, comments, bemerkung, uwagi, notas, remarques",
    "serial_number": "serial, serial no, s/n, sn, ser no, seriennummer, serien-nr, nr fabryczny, numer fabryczny, "
    "nr seryjny, numer seryjny, número de serie, n° de série, numéro de série",
    "asset_number": "asset, asset no, id, tag, inventory, equipment id, equipment no, instrument id, gauge id, "
    "inventarnummer, prüfmittelnummer, nr ewidencyjny, nr inwentarzowy, inventario",
    "last_calibrated_on": "last calibrated, last cal, calibrated, calibrated on, cal date, calibration date, "
    "letzte kalibrierung, ostatnie wzorcowanie, data wzorcowania, última calibración, dernier étalonnage",
    "next_due_on": "due, due date, next calibration, next cal, next due, cal due, calibration due, "
    "next calibration date, nächste kalibrierung, fällig, następne wzorcowanie, próxima calibración, "
    "prochain étalonnage",
    "is_standard": "reference standard",
    "procedure": "verfahren, procedura, procedimiento",
    "section": "function",
    "range_end": "full scale, subrange",
    # A standard's figures
    "label": "id, marking, piece, serial, ident, identification",
    "size": "nominal, size, nennwert, nennmaß",
    "reading": "indication, indicated value, anzeige",
    "value": "true, actual, actual value, certified value, conventional mass, conventional value, reference, "
    "reference value, istwert, bezugswert, wartość poprawna",
    "correction": "korrektion, korrektur, poprawka",
    "deviation": "deviation, abweichung, odchyłka",
    "error": "error of indication, messabweichung, błąd",
    "U": "u, uc, uncertainty, unsicherheit, messunsicherheit, niepewność",
    "k": "k, coverage factor",
    "mpe": "tolerance, permissible error, maximum permissible error, fehlergrenze",
    "function": "funktion, funkcja, quantity, mode",
    "low": "from, min",
    "high": "to, max",
    "frequency_low": "f min, f low, frequency min",
    "frequency_high": "f max, f high, frequency max",
    "band": "frequency, frequenz",
    "relative": "of output, of reading, of setting, gain",
    "floor": "offset, absolute, of range, of full scale, of fs",
    "service": "measurand, quantity, parameter, instrument, item, messgröße, wielkość, obiekt",
    "cmc": "uncertainty, expanded uncertainty, capability, messunsicherheit, niepewność",
    "limit": "accuracy, uncertainty, specification, 1 year",
}


def role(name: str, title: str, *also: str, **options: Any) -> ColumnRole:
    """Proposed by the words listed under its name, or under those in `also`."""
    words = [word for key in also or (name,) for word in _WORDS.get(key, key).split(", ")]
    return ColumnRole(name, title, headings=words, **options)
