from typing import Any

from django import forms
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts.models import TOKEN_DAYS, User


class CodeForm(forms.Form):
    code = forms.CharField(
        max_length=12,
        help_text="The six digits that your authenticator app shows now.",
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )

    def __init__(self, device: TOTPDevice, *args: Any) -> None:
        super().__init__(*args)
        self.device = device

    def clean_code(self) -> str:
        if not self.device.verify_is_allowed()[0]:
            raise forms.ValidationError(
                "There have been wrong codes. Wait a moment, and try again."
            )
        if not self.device.verify_token(self.cleaned_data["code"].replace(" ", "")):
            raise forms.ValidationError("That code is wrong, or has been used already.")
        return str(self.cleaned_data["code"])


class TokenForm(forms.Form):
    name = forms.CharField(
        max_length=100, help_text="What will use it, so that you know which to revoke."
    )
    days = forms.IntegerField(
        label="Lifetime (days)",
        min_value=1,
        max_value=366,
        initial=TOKEN_DAYS,
        help_text="Up to a year.",
    )
    read_only = forms.BooleanField(
        label="Read-only", required=False, help_text="It can read, and change nothing."
    )


class UserForm(forms.ModelForm):
    # What the account held when the form was opened, so that a later change is not undone.
    seen = forms.CharField(widget=forms.HiddenInput, required=False, strip=False)

    class Meta:
        model = User
        fields = ["username", "email", "role", "is_active"]
        labels = {"is_active": "Can sign in"}
        help_texts = {
            "username": "The name that they sign in with, and that change logs show.",
            "email": "Where a password reset is sent.",
            "role": "Analysts prepare. Approvers also publish others' work. Admins also "
            "manage users.",
            "is_active": "Clear this when someone leaves. It ends their sessions, tokens and "
            "password links for good.",
        }

    def __init__(self, admin: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # Logs go by name, and an admin who could demote themselves might leave no admin at all.
        self.fields["username"].disabled = self.instance.pk is not None
        for name in ("role", "is_active"):
            self.fields[name].disabled = self.instance == admin
        member = self.instance
        self.initial["seen"] = f"{member.epoch} {member.role} {member.email}"

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("seen") not in ("", self.initial["seen"]):
            raise forms.ValidationError(
                "Someone else changed this account after you opened it. Nothing was saved. Open "
                "it again."
            )
        return dict(super().clean())
