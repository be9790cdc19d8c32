"""The `gazettal` command: Django's own, with a short list of what users need."""

import atexit
import gc
import io
import os
import secrets
import sys
from argparse import ArgumentParser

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
DJANGOS_OPTIONS = (
    "-v", "--ver", "--settings", "--pythonpath", "--traceback", "--no-color", "--force-color",
    "--skip-checks",
)  # fmt: skip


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
        from determinations.core.calculating.program import VERSION

        print(f"Gazettal {VERSION}")
        return
    _print_any_text()
    collect_rarely()
    # Python's last search for cycles would visit every object that the libraries made.
    atexit.register(gc.freeze)
    try:
        if not (command in STANDALONE and _run_alone(command, sys.argv[2:])):
            _run_in_django(command)
    except KeyboardInterrupt:
        sys.exit(130)


def _print_any_text() -> None:
    """A character that the locale lacks must not end a command whose work is done."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        wider = "utf-8" if sys.stdout.encoding == "ascii" else sys.stdout.encoding
        sys.stdout.reconfigure(encoding=wider, errors="backslashreplace")


def _run_alone(name: str, arguments: list[str]) -> bool:
    """Run with no Django, which is most of a start. False if one of Django's options is given."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from gazettal.scripting import commands
    from marketdata.errors import ReadError
    from workings import Refusal

    command = {"calculate": commands.CALCULATE, "verify": commands.VERIFY}[name]
    parser = ArgumentParser(prog=f"gazettal {name}", description=command.help)
    command.add_arguments(parser)
    if any(argument.startswith(DJANGOS_OPTIONS) for argument in arguments):
        return False
    try:
        command.run(vars(parser.parse_args(arguments)), print)
    except commands.Failure as failure:
        parser.exit(failure.status, f"{failure}\n")
    except (Refusal, ReadError) as error:
        parser.exit(commands.BAD_INPUT, f"{error}\n")
    return True


def collect_rarely() -> None:
    # A long table makes hundreds of thousands of objects that all stay in use. At Python's
    # default threshold, a third of the time goes on searching them for cycles.
    gc.set_threshold(100_000, 20, 100)


def _run_in_django(command: str) -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "gazettal.settings")
    if command in STANDALONE or "--help" in sys.argv:
        os.environ.setdefault("GAZETTAL_SECRET_KEY", secrets.token_urlsafe(50))
    from django.core.management import execute_from_command_line

    execute_from_command_line(["gazettal", *sys.argv[1:]])
