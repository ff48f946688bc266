"""What letters and labels say, in each language of certificates."""

WORDS = {
    "en": {
        "subject": "Instruments due for calibration",
        "greeting": "Dear customer,",
        "opening": "Our records show that these instruments of yours fall due for calibration by {day}.",
        "closing": "Please get in touch to arrange their calibration. "
        "If one is out of use, or was calibrated elsewhere, tell us and we will update our records.",
        "by_interval": "From the interval in our records. The interval is yours to set.",
        "regards": "Yours faithfully,",
        "instrument": "Instrument",
        "serial": "Serial no.",
        "asset": "Your no.",
        "last": "Last calibrated",
        "due": "Due",
        "certificate": "Certificate",
        "calibrated": "Calibrated",
        "item": "No.",
        "example": "Example",
    },
    "pl": {
        "subject": "Przyrządy do wzorcowania",
        "greeting": "Szanowni Państwo,",
        "opening": "Według naszych zapisów termin wzorcowania poniższych przyrządów przypada do dnia {day}.",
        "closing": "Prosimy o kontakt w celu ustalenia terminu wzorcowania. "
        "Jeżeli przyrząd wycofano z użycia lub wzorcowano gdzie indziej, prosimy o wiadomość.",
        "by_interval": "Według okresu między wzorcowaniami w naszych zapisach. Okres ten ustala użytkownik.",
        "regards": "Z poważaniem",
        "instrument": "Przyrząd",
        "serial": "Nr fabryczny",
        "asset": "Nr ewidencyjny",
        "last": "Ostatnie wzorcowanie",
        "due": "Termin",
        "certificate": "Świadectwo",
        "calibrated": "Wzorcowano",
        "item": "Nr",
        "example": "Przykład",
    },
}
