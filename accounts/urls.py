from django.contrib.auth import views as auth
from django.urls import path

from accounts.access import Rule, access

anyone = access(get=Rule.ANYONE, post=Rule.ANYONE)

urlpatterns = [
    path(
        "sign-in/",
        anyone(auth.LoginView.as_view(template_name="accounts/sign_in.html")),
        name="sign-in",
    ),
    path("sign-out/", access(post=Rule.ANYONE)(auth.LogoutView.as_view()), name="sign-out"),
]
