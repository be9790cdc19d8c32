from django.urls import path

from pricing.mapping import views

urlpatterns = [
    path(
        "determinations/<slug:slug>/versions/<int:number>/price-list/",
        views.read_price_list,
        name="read-price-list",
    ),
]
