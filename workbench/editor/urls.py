from django.urls import include, path

from workbench.editor.views import background, component, details, resuming

version = [
    path("details/", details.details, name="details"),
    path("details/draft/", details.keep_draft, name="details-draft"),
    path("add/<slug:kind>/", component.add, name="add-component"),
    path("components/<str:key>/edit/", component.edit, name="edit-component"),
    path("editor/<slug:kind>/answer/", background.answer, name="live-answer"),
    path("editor/<slug:kind>/figures/", background.figures, name="linkable-figures"),
    path("editor/<slug:kind>/paste/", background.paste, name="read-paste"),
]

urlpatterns = [
    path("determinations/<slug:slug>/versions/<int:number>/", include(version)),
    path("resume/", resuming.resume, name="resume"),
]
