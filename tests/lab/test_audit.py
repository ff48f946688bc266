import threading

import pytest
from django.db import DatabaseError, connection, transaction

from budgets.models import Customer
from labcalc.lab import audit
from labcalc.lab.models import AuditEntry
from labcalc.lab.verification import database_damage


def test_a_change_is_recorded_with_who_what_and_why(client_for, technician, viewer):
    customer = audit.save(Customer(name="Example Works"), by=technician)
    change = {"name": "Example Mills", "reason": "Renamed on their letterhead"}
    client_for(technician).post(f"/customers/{customer.pk}/edit/", change)

    entry = AuditEntry.objects.first()
    assert (entry.user, entry.changes) == (technician, {"name": ["Example Works", "Example Mills"]})
    page = client_for(viewer).get("/audit/", {"record": audit.record_key(customer)}).text
    assert "Example Works → Example Mills" in page
    assert "Renamed on their letterhead" in page
    assert "Example Viewer (viewer)" not in page


def test_a_change_whose_entry_cannot_be_written_is_not_kept(db, monkeypatch):
    def fail(*_, **__):
        raise DatabaseError("disk full")

    monkeypatch.setattr(AuditEntry, "save", fail)
    with pytest.raises(DatabaseError):
        audit.save(Customer(name="Example Works"), by=None)
    assert not Customer.objects.exists()


def test_passwords_stay_out_of_the_trail(admin):
    assert admin.password not in str(list(AuditEntry.objects.values()))


def test_writers_in_parallel_keep_one_unbroken_chain(transactional_db):
    def write(number):
        for i in range(10):
            audit.save(Customer(name=f"Example {number}.{i}"), by=None)
        connection.close()

    threads = [threading.Thread(target=write, args=[number]) for number in range(6)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(AuditEntry.objects.values_list("pk", flat=True)) == list(range(1, 61))
    assert list(database_damage()) == []


def test_an_entry_cannot_be_swapped_by_an_insert(admin):
    clause = "INSERT OR REPLACE INTO lab_auditentry SELECT * FROM lab_auditentry"
    if connection.vendor == "postgresql":
        clause = "INSERT INTO lab_auditentry SELECT * FROM lab_auditentry ON CONFLICT (id) DO UPDATE SET who = ''"
    with pytest.raises(DatabaseError, match="permanent"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(clause)


def test_the_second_of_two_editors_is_told_and_loses_nothing(client_for, technician, approver):
    customer = audit.save(Customer(name="Example Works"), by=technician)
    url = f"/customers/{customer.pk}/edit/"
    version = client_for(technician).get(url).context["form"]["version"].value()
    client_for(approver).post(url, {"name": "Theirs", "version": version})

    response = client_for(technician).post(url, {"name": "Mine", "version": version})
    assert "Now stored: Name: “Theirs”" in response.text
    assert 'value="Mine"' in response.text
    assert Customer.objects.get().name == "Theirs"
    client_for(technician).post(url, {"name": "Mine", "version": response.context["form"]["version"].value()})
    assert Customer.objects.get().name == "Mine"
