from django.urls import include, path

from determinations.browsing.documents import DOCUMENTS
from determinations.pages.views import (
    annotations,
    comparing,
    components,
    downloads,
    home,
    household,
    prices,
    results,
    review,
    status,
    submissions,
    trust,
    versions,
)

component = [
    path("", results.component, name="component"),
    path("workings/", results.workings, name="workings"),
    path("sources/", annotations.marks, name="marks"),
    path("what-if/", comparing.what_if_page, name="what-if"),
    path("remove/", components.remove, name="remove-component"),
    path("tables/<int:index>/", downloads.table, name="table-csv"),
    path("downloads/<slug:name>/", downloads.bulk, name="bulk-csv"),
]

version = [
    path("", versions.version, name="version"),
    path("calculate/", versions.calculate, name="calculate"),
    path("typed-inputs/", components.typed_inputs, name="typed-inputs"),
    path("cancel/", versions.cancel, name="cancel"),
    path("progress/", versions.progress, name="progress"),
    path("changes/", versions.changes, name="changes"),
    path("review/", review.review, name="review"),
    path("submit/", review.submit, name="submit"),
    path("publish/", review.publish, name="publish"),
    path("send-back/", review.send_back, name="send-back"),
    path("next/", review.start_next, name="start-next"),
    path("roll-forward/", review.roll_forward, name="roll-forward"),
    path("prices/", prices.prices, name="prices"),
    path("price/", prices.price, name="price"),
    path("bill/", household.bill, name="bill"),
    path("against/<slug:against>/", comparing.comparison, name="comparison"),
    path("submissions/", submissions.index, name="submissions"),
    path("submissions/new/", submissions.lodge, name="lodge"),
    path("submissions/<int:submission>/", submissions.detail, name="submission"),
    path("submissions/<int:submission>/approve/", submissions.approve, name="approve-responses"),
    path("submissions/<int:submission>/attachment/", submissions.download, name="attachment"),
    *(path(f"{name}/", downloads.document, {"name": name}, name=name) for name in DOCUMENTS),
    path("file/", downloads.file, name="file"),
    path("discard/", versions.discard, name="discard"),
    path("add/", components.choose_kind, name="choose-kind"),
    path("components/<str:key>/", include(component)),
]

urlpatterns = [
    path("", home.home, name="home"),
    path("runs/", status.runs, name="runs"),
    path("health/", status.health, name="health"),
    path("ready/", status.ready, name="ready"),
    path("signing-key/", trust.signing_key, name="signing-key"),
    path("corrections/", trust.correction_list, name="corrections"),
    path("logo/", home.logo, name="logo"),
    path("feed/", home.feed, name="feed"),
    path("determinations/new/", versions.new, name="new"),
    path("determinations/new/file/", versions.import_file, name="import"),
    path("determinations/<slug:slug>/", home.determination, name="determination"),
    path("determinations/<slug:slug>/versions/<int:number>/", include(version)),
    path("templates/<slug:kind>/<slug:name>/", downloads.template, name="table-template"),
]
