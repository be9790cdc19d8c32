import getpass
import secrets
import sys
from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError

from accounts.models import TOKEN_DAYS, Role, Token, User
from gazettal.management.base import DatabaseCommand
from workings import Refusal


class Command(DatabaseCommand):
    help = "Add a member of staff. Asks for a password on a terminal, and otherwise makes one up."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", metavar="NAME", help="the name to sign in with")
        parser.add_argument("--role", required=True, choices=Role.values)
        parser.add_argument("--email", default="", help="where a password reset is sent")
        parser.add_argument(
            "--token",
            action="store_true",
            help=f"ask nothing, and print only an API token that lasts {TOKEN_DAYS} days",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        name, role = options["name"], options["role"]
        user = User.objects.filter(username=name).first()
        if user and not (options["token"] and user.role == role and user.is_active):
            raise Refusal(
                f"{name} already exists, as {'an' if user.is_active else 'a disabled'} {user.role}."
            )
        try:
            user = user or self._add(
                User(username=name, role=role, email=options["email"]), options["token"]
            )
        except ValidationError as error:
            raise Refusal(" ".join(error.messages)) from None
        if options["token"]:
            self.stdout.write(Token.issue(user, "Command line"))

    def _add(self, user: User, for_token: bool) -> User:
        user.set_unusable_password()
        user.full_clean()
        message = f"Added {user.username} as an {user.role}."
        if not for_token and sys.stdin.isatty():
            password = getpass.getpass("Password: ")
            validate_password(password, user)
            if password != getpass.getpass("Password again: "):
                raise Refusal("The two passwords differ.")
            user.set_password(password)
        elif not for_token:
            user.set_password(password := secrets.token_urlsafe(12))
            message += f" The password, shown once, is {password}"
        user.save()
        if not for_token:
            self.stdout.write(message)
        return user
