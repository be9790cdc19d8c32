"""A proxy model for the kind, which finds only the components of that kind."""

from determinations.models import Component
from formulas import kinds


class Formulas(Component):
    declares = kinds.FORMULA

    class Meta:
        proxy = True
