from django.apps import AppConfig


class FcasConfig(AppConfig):
    name = "fcas"
    verbose_name = "FCAS"
    menu = [("FCAS safety net", "fcas-prices")]
