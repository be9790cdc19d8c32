from django.urls import path

from workbench.library import views

urlpatterns = [
    path("datasets/", views.index, name="datasets"),
    path("datasets/<slug:dataset>/", views.detail, name="dataset"),
    path("datasets/<slug:dataset>/rename/", views.rename, name="rename-dataset"),
    path("datasets/<slug:dataset>/delete/", views.delete, name="delete-dataset"),
]
