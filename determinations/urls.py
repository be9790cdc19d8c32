from django.urls import include, path

from determinations.views import components, datasets, downloads, home, results, versions

component = [
    path("", results.component, name="component"),
    path("workings/", results.workings, name="workings"),
    path("edit/", components.edit, name="edit-component"),
    path("remove/", components.remove, name="remove-component"),
    path("suggestions/<slug:name>/", components.take_suggestion, name="take-suggestion"),
    path("tables/<int:index>/", downloads.table, name="table-csv"),
    path("downloads/<slug:name>/", downloads.bulk, name="bulk-csv"),
]

version = [
    path("", versions.version, name="version"),
    path("details/", versions.details, name="details"),
    path("calculate/", versions.calculate, name="calculate"),
    path("cancel/", versions.cancel, name="cancel"),
    path("progress/", versions.progress, name="progress"),
    path("changes/", versions.changes, name="changes"),
    path("add/", components.choose_kind, name="choose-kind"),
    path("add/<slug:kind>/", components.add, name="add-component"),
    path("components/<str:key>/", include(component)),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("determinations/new/", versions.new, name="new"),
    path("determinations/<slug:slug>/", home.determination, name="determination"),
    path("determinations/<slug:slug>/versions/<int:number>/", include(version)),
    path("datasets/", include(datasets.urlpatterns)),
    path("templates/<slug:kind>/<slug:name>/", downloads.template, name="table-template"),
]
