from typing import Any

from django.apps import apps
from django.http import HttpRequest


def navigation(request: HttpRequest) -> dict[str, Any]:
    """An app adds to the site's menu with `menu = [(label, route name)]` on its config."""
    return {
        "menu": [item for config in apps.get_app_configs() for item in getattr(config, "menu", [])]
    }
