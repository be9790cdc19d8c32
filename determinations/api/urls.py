from django.urls import include, path

from determinations.api import datasets, determinations, publishing, reference
from determinations.documents import DOCUMENTS

version = [
    path("", determinations.OneVersion.as_view(), name="api-version"),
    path("calculate/", determinations.Calculate.as_view(), name="api-calculate"),
    path("cancel/", determinations.Cancel.as_view(), name="api-cancel"),
    path("submit/", publishing.Submit.as_view(), name="api-submit"),
    path("publish/", publishing.Publish.as_view(), name="api-publish"),
    path("send-back/", publishing.SendBack.as_view(), name="api-send-back"),
    path("next/", publishing.StartNext.as_view(), name="api-start-next"),
    path("roll-forward/", publishing.RollForward.as_view(), name="api-roll-forward"),
    *(path(f"{name}/", publishing.download(name), name=f"api-{name}") for name in DOCUMENTS),
    path("components/<str:key>/what-if/", publishing.TryOut.as_view(), name="api-what-if"),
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
