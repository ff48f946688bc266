"""When two records seem to be of the same customer, type or instrument."""

import re

from budgets.models import Customer, Instrument, InstrumentType
from labcalc.lab.search import fold


def key(text: str) -> str:
    """Without case, accents, spaces and punctuation, which differ from one typing to the next."""
    return "".join(re.findall(r"[^\W_]|[+*]", fold(text)))


def type_key(maker: str, model: str, name: str) -> tuple[str, str]:
    # The point in a model such as "1.5" or "15" tells two apart, so only spaces and hyphens are dropped.
    return key(maker), re.sub(r"[\s-]", "", fold(model or name))


def same_customer(customer: Customer) -> Customer | None:
    names = Customer.objects.exclude(pk=customer.pk).values_list("pk", "name")
    return Customer.objects.filter(pk__in=[pk for pk, name in names if key(name) == key(customer.name)]).first()


def same_type(kind: InstrumentType) -> InstrumentType | None:
    others = InstrumentType.objects.exclude(pk=kind.pk).defer("entries", "ranges")
    wanted = type_key(kind.maker, kind.model, kind.name)
    return next((each for each in others if type_key(each.maker, each.model, each.name) == wanted), None)


def same_instrument(instrument: Instrument) -> Instrument | None:
    """By its serial number where the makers do not differ, or by its owner's number for it."""
    serial, asset, maker = (key(x) for x in (instrument.serial_number, instrument.asset_number, instrument.maker))
    serial, others = serial.lstrip("0"), Instrument.objects.exclude(pk=instrument.pk)  # Excel drops leading zeros
    for pk, customer, *texts in others.values_list("pk", "customer", "serial_number", "asset_number", "maker"):
        by_maker = serial and serial == key(texts[0]).lstrip("0") and (not maker or key(texts[2]) in ("", maker))
        if by_maker or (asset and customer == instrument.customer_id and asset == key(texts[1])):
            return others.get(pk=pk)
    return None
