from django.urls import path

from fcas.api import contracts, declarations, public

ROUTES = [
    ("prices/", public.History, "prices"),
    ("quote/", public.Quote, "quote"),
    ("declarations/", declarations.Declarations, "declarations"),
    ("declarations/<int:pk>/", declarations.OneDeclaration, "declaration"),
    ("declarations/<int:pk>/rescind/", declarations.Rescind, "rescind"),
    ("declarations/<int:pk>/next-price/", declarations.StartPrice, "start-price"),
    ("declarations/<int:pk>/periods/", declarations.Periods, "periods"),
    ("declarations/<int:pk>/contracts/", contracts.Contracts, "contracts"),
    ("periods/<int:pk>/", declarations.OnePeriod, "period"),
    ("periods/<int:pk>/correct/", declarations.Correct, "correct"),
    ("contracts/<int:pk>/", contracts.OneContract, "contract"),
    ("contracts/<int:pk>/confirmation/", contracts.Confirmation, "confirmation"),
    ("contracts/<int:pk>/statements/", contracts.Statements, "statements"),
    ("statements/<int:pk>/revise/", contracts.Revise, "revise"),
    ("statements/<int:pk>/withdraw/", contracts.Withdraw, "withdraw"),
]

urlpatterns = [path(route, view.as_view(), name=f"fcas-api-{name}") for route, view, name in ROUTES]
