from django.urls import include, path

from fcas.views import contracts, declarations, public

pages = [
    path("", public.history, name="fcas-prices"),
    path("quote/", public.quote, name="fcas-quote"),
    path("declarations/new/", declarations.new, name="fcas-new-declaration"),
    path("declarations/<int:pk>/", declarations.detail, name="fcas-declaration"),
    path("declarations/<int:pk>/edit/", declarations.edit, name="fcas-edit-declaration"),
    path("declarations/<int:pk>/rescind/", declarations.rescind, name="fcas-rescind"),
    path("declarations/<int:pk>/reprice/", declarations.reprice, name="fcas-reprice"),
    path("declarations/<int:pk>/next-price/", declarations.start_price, name="fcas-start-price"),
    path("declarations/<int:pk>/new-contract/", contracts.new, name="fcas-new-contract"),
    path("periods/<int:pk>/correct/", declarations.correct, name="fcas-correct"),
    path("periods/<int:pk>/remove/", declarations.unprice, name="fcas-unprice"),
    path("contracts/", declarations.index, name="fcas-contracts"),
    path("contracts/<int:pk>/", contracts.detail, name="fcas-contract"),
    path("contracts/<int:pk>/confirmation/", contracts.confirmation, name="fcas-confirmation"),
    path("contracts/<int:pk>/edit/", contracts.edit, name="fcas-edit-contract"),
    path("contracts/<int:pk>/new-statement/", contracts.issue, name="fcas-issue"),
    path("statements/<int:pk>/revise/", contracts.revise, name="fcas-revise"),
    path("statements/<int:pk>/withdraw/", contracts.withdraw, name="fcas-withdraw"),
]

urlpatterns = [path("fcas/", include(pages)), path("api/v1/fcas/", include("fcas.api.urls"))]
