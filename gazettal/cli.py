"""The `gazettal` command: Django's own, with a short list of what users need."""

import os
import secrets
import sys

COMMANDS = {
    "calculate": "calculate a determination file, with no server or database",
    "serve": "run the web server and a worker",
    "adduser": "add a member of staff, or issue an API token",
    "import": "store a determination file as a new determination",
    "examples": "load and publish the examples",
    "verify": "recalculate a published bundle, with no server",
    "download": "fetch AEMO's price and demand files",
    "backup": "write the database and files to one zip",
    "restore": "restore a backup into an empty installation",
    "worker": "run one worker",
    "sweep": "restart runs that have lost their worker",
}
# These touch no stored data, so they must not create an installation as a side effect.
STANDALONE = {"calculate", "verify"}


def usage() -> str:
    lines = [f"  {name:<10} {purpose}" for name, purpose in COMMANDS.items()]
    ending = (
        "Run `gazettal COMMAND --help` for its options, or `gazettal help` for Django's commands."
    )
    return "\n".join(["usage: gazettal COMMAND [options]", "", *lines, "", ending])


def main() -> None:
    command = sys.argv[1] if sys.argv[1:] else "--help"
    if command in ("-h", "--help"):
        print(usage())
        return
    if command == "--version":
        from determinations.core.program import VERSION

        print(f"Gazettal {VERSION}")
        return
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gazettal.settings")
    if command in STANDALONE or "--help" in sys.argv:
        os.environ.setdefault("GAZETTAL_SECRET_KEY", secrets.token_urlsafe(50))
    from django.core.management import execute_from_command_line

    try:
        execute_from_command_line(["gazettal", *sys.argv[1:]])
    except KeyboardInterrupt:
        sys.exit(130)
