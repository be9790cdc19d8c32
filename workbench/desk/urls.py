from django.urls import include, path

from workbench.desk import views

version = [
    path("comments/", views.comments, name="comments"),
    path("comments/<int:thread>/", views.answer, name="answer-comment"),
]

urlpatterns = [path("determinations/<slug:slug>/versions/<int:number>/", include(version))]
