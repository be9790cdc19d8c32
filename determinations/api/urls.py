from django.urls import include, path

from determinations.api import datasets, determinations, reference

version = [
    path("", determinations.OneVersion.as_view(), name="api-version"),
    path("calculate/", determinations.Calculate.as_view(), name="api-calculate"),
    path("cancel/", determinations.Cancel.as_view(), name="api-cancel"),
    path("components/<str:key>/", determinations.OneComponent.as_view(), name="api-component"),
]

urlpatterns = [
    path("", reference.reference, name="api-reference"),
    path("schema/", reference.schema, name="api-schema"),
    path("datasets/", datasets.Datasets.as_view(), name="api-datasets"),
    path("datasets/<slug:dataset>/", datasets.OneDataset.as_view(), name="api-dataset"),
    path("determinations/", determinations.Determinations.as_view(), name="api-determinations"),
    path("determinations/<slug:slug>/versions/<int:number>/", include(version)),
]
