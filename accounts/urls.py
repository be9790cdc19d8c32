from django.urls import path

from accounts.views import own, signing_in, users

urlpatterns = [
    path("sign-in/", signing_in.sign_in, name="sign-in"),
    path("sign-in/two-step/", signing_in.two_step, name="two-step"),
    path("sign-out/", signing_in.sign_out, name="sign-out"),
    path("password/", signing_in.forgot_password, name="forgot-password"),
    path("password/<uidb64>/<token>/", signing_in.set_password, name="set-password"),
    path("account/", own.account, name="account"),
    path("account/password/", own.change_password, name="change-password"),
    path("account/tokens/<int:token>/revoke/", own.revoke_token, name="revoke-token"),
    path("users/", users.index, name="users"),
    path("users/<int:user>/", users.detail, name="user"),
]
