from gazettal.management.base import StandaloneCommand
from gazettal.scripting.commands import VERIFY


class Command(StandaloneCommand):
    command = VERIFY
    help = command.help
