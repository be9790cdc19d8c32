from django.urls import include, path

urlpatterns = [
    path("", include("workbench.editor.urls")),
    path("", include("workbench.manual.urls")),
    path("", include("workbench.options.urls")),
    path("", include("workbench.desk.urls")),
    path("", include("workbench.library.urls")),
    path("", include("workbench.workbook.urls")),
    path("", include("workbench.starting.urls")),
]
