from django.urls import path

from workbench.starting import views

WITHIN = "determinations/<slug:slug>/versions/<int:number>/starting-point/"

urlpatterns = [
    path("starting-points/", views.index, name="starting-points"),
    path("starting-points/<int:point>/", views.start, name="use-starting-point"),
    path("starting-points/<int:point>/delete/", views.delete, name="delete-starting-point"),
    path(WITHIN, views.save, name="save-starting-point"),
    path(f"{WITHIN}<int:point>/", views.add, name="add-starting-point"),
]
