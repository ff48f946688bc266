"""Steps on an installation's own database: `python -m tests.backup.lab STEP ARGUMENTS…` prints one line of JSON."""

import hashlib
import itertools
import json
import os
import random
import signal
import sys
from pathlib import Path

from django.apps import apps
from django.db import connection

from labcalc.cli import start_django

AWKWARD = "Żółć \u2028 𝜇 'a' \"b\" \\N %s\t\r\n  "


def contents():
    """Every row of our apps, read through today's models and not through the backup's code."""

    def plain(value):
        return hashlib.sha256(value).hexdigest() if isinstance(value, bytes | memoryview) else repr(value)

    models = (model for app in ("lab", "budgets", "reports") for model in apps.get_app_config(app).get_models(True))
    return {m._meta.label: [list(map(plain, row)) for row in m.objects.order_by("pk").values_list()] for m in models}


def people():
    from labcalc.lab.models import User

    return User.objects.get(username="technician"), User.objects.get(username="approver")


def skip_rendering():
    """From here on a PDF is only bytes to store, since rendering one is most of a step's time."""
    from reports.calibration.workflow import issuing

    assert issuing.certificate_pdf
    issuing.certificate_pdf = lambda content: b"%PDF" + random.Random(content.number).randbytes(50_000)


def fill():
    from budgets.jobs import evaluate_revision
    from budgets.models import Customer
    from labcalc.lab import accounts, audit
    from labcalc.lab.models import LabProfile
    from reports import calibration
    from tests.support import calibrations
    from tests.support.people import add_person

    technician, approver = add_person("technician"), add_person("approver")
    audit.save(LabProfile(name="Example Laboratory", address="1 Example Street"), by=None)
    token = accounts.make_token(technician, label="Bench", by=technician)
    evaluate_revision(calibrations.add_budget(technician), by=technician)
    calibrations.add_standard(technician, {"tiny": (5e-324, "1 µm"), "long": (0.1 + 0.2, "1 µm")})
    calibration.withdraw(calibrations.issued(technician, approver), by=approver, reason=AWKWARD)
    skip_rendering()
    calibrations.issued(technician, approver)
    audit.save(Customer(name="Kept", address=AWKWARD), by=technician)
    deleted = audit.save(Customer(name="Deleted"), by=technician)
    found = {"token": token, "deleted_customer": deleted.pk}
    audit.delete(deleted, by=technician)
    return found | {"contents": contents()}


def inspect_and_go_on():
    from labcalc.lab.protection import unprotected_tables
    from reports.verification import damage
    from tests.support import calibrations

    found = {"contents": contents(), "unprotected": unprotected_tables()}
    skip_rendering()
    certificate = calibrations.issued(*people())
    return found | {"count": certificate.count, "new_customer": certificate.customer_id, "damage": damage()}


def killed_at_write(number, action):
    """Runs `action` in a child that is killed just after its write with that number. False if it got through."""
    writes = itertools.count(1)

    def kill(execute, sql, *arguments):
        done = execute(sql, *arguments)
        if sql.lstrip().startswith(("INSERT", "UPDATE", "DELETE")) and next(writes) == number:
            os.kill(os.getpid(), signal.SIGKILL)
        return done

    connection.close()
    if not (child := os.fork()):
        with connection.execute_wrapper(kill):
            action()
        os._exit(0)
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert code in (0, -signal.SIGKILL)
    return bool(code)


def kill_issues():
    from reports import calibration
    from reports.models import Certificate
    from reports.verification import damage
    from tests.support import calibrations

    technician, approver = people()
    waiting, before = calibrations.submitted(technician), contents()
    skip_rendering()
    for number in itertools.count(1):
        if not killed_at_write(number, lambda: calibration.issue(waiting, by=approver, revision=1)):
            break
        assert contents() == before, f"a kill after write {number} left something behind"
    counts = sorted(Certificate.objects.values_list("count", flat=True))
    return {"kills": number - 1, "counts": counts, "damage": damage()}


def kill_restore(path):
    from labcalc.lab.backup import restore
    from labcalc.lab.protection import unprotected_tables

    killed = killed_at_write(25, lambda: restore(Path(path)))
    left = {"killed": killed, "rows": sum(map(len, contents().values())), "unprotected": unprotected_tables()}
    restore(Path(path))
    return left | {"contents": contents()}


def restore_later(path, new_path):
    from labcalc.lab.backup import back_up, restore

    restore(Path(path))
    back_up(Path(new_path))
    with connection.cursor() as cursor:
        cursor.execute("SELECT DISTINCT kind FROM budgets_instrument ORDER BY kind")
        return [kind for (kind,) in cursor.fetchall()]


if __name__ == "__main__":
    start_django()
    from labcalc.lab.database import migrate

    migrate()
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
