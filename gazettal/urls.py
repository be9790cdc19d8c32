from importlib.util import find_spec

from django.conf import settings
from django.urls import include, path

urlpatterns = [
    path("", include("accounts.urls")),
    path("", include("determinations.pages.urls")),
    path("", include("workbench.urls")),
    path("api/v1/", include("determinations.api.urls")),
    *(path("", include(f"{app}.urls")) for app in settings.DOMAIN_APPS if find_spec(f"{app}.urls")),
]

handler404 = "gazettal.errors.not_found"
handler500 = "gazettal.errors.server_error"
