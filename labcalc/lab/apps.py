from django.apps import AppConfig
from django.db.models.signals import post_migrate


class LabConfig(AppConfig):
    name = "labcalc.lab"

    def ready(self) -> None:
        from labcalc.lab.protection import protect

        post_migrate.connect(protect, sender=self)
