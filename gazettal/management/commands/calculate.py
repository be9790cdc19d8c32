from gazettal.management.base import StandaloneCommand
from gazettal.scripting.commands import CALCULATE


class Command(StandaloneCommand):
    command = CALCULATE
    help = command.help
