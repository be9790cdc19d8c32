from django.urls import path

from aemo import views

urlpatterns = [
    path("aemo/", views.new, name="aemo-fetch"),
    path("aemo/<int:pk>/", views.progress, name="aemo-progress"),
    path("aemo/<int:pk>/again/", views.again, name="aemo-again"),
    path("aemo/<int:pk>/cancel/", views.cancel, name="aemo-cancel"),
]
