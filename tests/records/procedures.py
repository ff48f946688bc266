from budgets.models import ProcedureRevision, StoredProcedure
from labcalc.lab import audit
from tests.procedures.worksheets import shipped


def stored_procedure(name, by):
    document = shipped(name)
    stated = document["procedure"]
    procedure = audit.save(StoredProcedure(number=stated["number"], title=stated["title"]), by=by)
    audit.save(ProcedureRevision(procedure=procedure, number=1, document=document, author=by), by=by)
    return procedure
