from django.urls import path

from workbench.workbook import views

UPLOAD = "determinations/<slug:slug>/versions/<int:number>/workbook/upload/"

urlpatterns = [
    path(UPLOAD, views.upload, name="upload-workbook"),
    path(f"{UPLOAD}accept/", views.accept_edits, name="accept-workbook"),
]
