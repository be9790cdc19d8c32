"""Links that set a password, and the email that carries one."""

import logging
from typing import Any

from django.contrib.auth import forms, tokens, views
from django.core import mail
from django.http import HttpResponse
from django.template.loader import render_to_string

from accounts.models import User

logger = logging.getLogger(__name__)


class Links(tokens.PasswordResetTokenGenerator):
    """A link dies when its account is disabled, and does not come back with it."""

    def check_token(self, user: User | None, token: str | None) -> bool:
        return bool(user and user.is_active and super().check_token(user, token))

    def _make_hash_value(self, user: User, timestamp: int) -> str:
        return f"{super()._make_hash_value(user, timestamp)}{user.epoch or ''}"


LINKS = Links()


class ResetForm(forms.PasswordResetForm):
    """Django's own logs a failure to send, and carries on as if it had sent."""

    def save(self, *args: Any, **kwargs: Any) -> None:
        # Connecting first makes a mail server that is down look the same for every address.
        with mail.get_connection() as self._connection:
            super().save(*args, **kwargs)

    def send_mail(
        self, subject: str, body: str, context: Any, sender: Any, to: str, **html: Any
    ) -> None:
        title = "".join(render_to_string(subject, context).splitlines())
        text = render_to_string(body, context)
        mail.send_mail(title, text, sender, [to], connection=self._connection)


class ResetView(views.PasswordResetView):
    form_class = ResetForm
    token_generator = LINKS
    template_name = "accounts/forgot.html"
    email_template_name = "accounts/reset_email.txt"
    subject_template_name = "accounts/reset_subject.txt"

    def form_valid(self, form: ResetForm) -> HttpResponse:
        try:
            return super().form_valid(form)
        except OSError as error:
            logger.error("A password reset was not sent: %s", error)
            form.add_error(
                None, "The email could not be sent. Try again later, or ask an admin for a link."
            )
            return self.form_invalid(form)
