from datetime import date
from typing import Any

from django import forms

from aemo.months import months_between, parse_month
from marketdata.calendar import REGIONS
from workings import Refusal


class MonthField(forms.CharField):
    def clean(self, value: Any) -> date:
        try:
            return parse_month(super().clean(value))
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


class FetchForm(forms.Form):
    region = forms.ChoiceField(choices=REGIONS, help_text="The market region.")
    first = MonthField(label="First month", help_text="Such as July 2021, or 2021-07.")
    last = MonthField(
        label="Last month", help_text="The current month comes as far as it has gone."
    )

    def clean(self) -> None:
        if not self.errors:
            try:
                months_between(**self.cleaned_data)
            except Refusal as refusal:
                raise forms.ValidationError(str(refusal)) from None
