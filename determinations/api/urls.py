from django.urls import include, path

from determinations.api import (
    datasets,
    determinations,
    history,
    prices,
    publishing,
    reference,
    submissions,
    trust,
    workings,
)
from determinations.browsing.documents import DOCUMENTS

submission = [
    path("", submissions.OneSubmission.as_view(), name="api-submission"),
    path("approve/", submissions.Approve.as_view(), name="api-approve-responses"),
    path("attachment/", submissions.Attachment.as_view(), name="api-attachment"),
]

version = [
    path("", determinations.OneVersion.as_view(), name="api-version"),
    path("calculate/", determinations.Calculate.as_view(), name="api-calculate"),
    path("typed-inputs/", determinations.ReadTyped.as_view(), name="api-typed-inputs"),
    path("cancel/", determinations.Cancel.as_view(), name="api-cancel"),
    path("submit/", publishing.Submit.as_view(), name="api-submit"),
    path("publish/", publishing.Publish.as_view(), name="api-publish"),
    path("send-back/", publishing.SendBack.as_view(), name="api-send-back"),
    path("next/", publishing.StartNext.as_view(), name="api-start-next"),
    path("roll-forward/", publishing.RollForward.as_view(), name="api-roll-forward"),
    *(path(f"{name}/", publishing.download(name), name=f"api-{name}") for name in DOCUMENTS),
    path("file/", determinations.Export.as_view(), name="api-file"),
    path("prices/", prices.Prices.as_view(), name="api-prices"),
    path("against/<slug:against>/", history.Comparison.as_view(), name="api-comparison"),
    path("changes/", history.ChangeLog.as_view(), name="api-changes"),
    path("submissions/", submissions.Submissions.as_view(), name="api-submissions"),
    path("submissions/<int:submission>/", include(submission)),
    path("components/<str:key>/workings/", workings.Workings.as_view(), name="api-workings"),
    path("components/<str:key>/what-if/", publishing.TryOut.as_view(), name="api-what-if"),
    path("components/<str:key>/", determinations.OneComponent.as_view(), name="api-component"),
]

urlpatterns = [
    path("", reference.reference, name="api-reference"),
    path("schema/", reference.schema, name="api-schema"),
    path("signing-key/", trust.SigningKey.as_view(), name="api-signing-key"),
    path("corrections/", trust.CorrectionList.as_view(), name="api-corrections"),
    path("datasets/", datasets.Datasets.as_view(), name="api-datasets"),
    path("datasets/<slug:dataset>/", datasets.OneDataset.as_view(), name="api-dataset"),
    path("determinations/", determinations.Determinations.as_view(), name="api-determinations"),
    path("search/", prices.Search.as_view(), name="api-search"),
    path("determinations/<slug:slug>/prices/", prices.InForce.as_view(), name="api-in-force"),
    path("determinations/<slug:slug>/price-history/", prices.History.as_view(), name="api-history"),
    path("determinations/<slug:slug>/versions/<int:number>/", include(version)),
]
