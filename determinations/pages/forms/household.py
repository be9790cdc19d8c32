"""A household's use, typed or from its meter file. Neither is kept."""

import io
import zipfile
from decimal import Decimal
from typing import Any

from django import forms
from django.conf import settings

from marketdata.billing import Readings, Tariff, read_meter, share_out
from marketdata.billing.tariff import CONTROLLED, DEMAND, GENERAL
from marketdata.errors import ReadError
from marketdata.files import DAMAGE, GZIP, ZIP, File
from marketdata.spelling import parse_decimal

MOST_USE = Decimal(10**9)


class Amount(forms.CharField):
    def __init__(self, label: str, help: str = "") -> None:
        widget = forms.TextInput({"inputmode": "decimal", "class": "number", "autocomplete": "off"})
        super().__init__(label=label, help_text=help, required=False, max_length=20, widget=widget)

    def clean(self, value: Any) -> Decimal | None:
        if not (text := super().clean(value)):
            return None
        try:
            amount = parse_decimal(text)
        except ReadError as error:
            raise forms.ValidationError(str(error)) from None
        if not 0 <= amount <= MOST_USE:
            raise forms.ValidationError(f"Give a number from 0 to {MOST_USE:,}.")
        return amount


class UseForm(forms.Form):
    """Once it is valid, `use` has the amount of each charge that the tariff asks for."""

    def __init__(self, tariff: Tariff, *args: Any) -> None:
        super().__init__(*args)
        self.tariff, self.use = tariff, dict[str, Decimal]()
        self.general = [c.name for c in tariff.periods if c.circuit == GENERAL]
        if len(self.general) > 1 and _can_be_shared(tariff):
            help = "If you know only your total, it is shared out as a typical customer's is."
            self.fields["total"] = Amount("All general use (kWh a year)", help)
        for index, charge in enumerate(tariff.asked):
            unit = "highest kW in a usual month" if charge.basis.kind == DEMAND else "kWh a year"
            self.fields[f"use{index}"] = Amount(
                f"{charge.name} ({unit})", charge.times.capitalize()
            )

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if self.errors:
            return dict(given)
        boxes = {charge.name: f"use{index}" for index, charge in enumerate(self.tariff.asked)}
        self.use = {name: given[box] for name, box in boxes.items() if given[box] is not None}
        if (total := given.get("total")) is not None:
            if self.use.keys() & self.general:
                self.add_error("total", "Give the total or the use in each period, not both.")
            self.use |= share_out(self.tariff, total)
        for name, box in boxes.items():
            if name not in self.use:
                self.add_error(box, "Give this, or 0 if there is none.")
        return dict(given)


def _can_be_shared(tariff: Tariff) -> bool:
    try:
        return bool(share_out(tariff, Decimal(1)))
    except ReadError:
        return False


class MeterForm(forms.Form):
    file = forms.FileField(
        label="Meter file",
        help_text="The NEM12 file that your retailer or network gives you, as a CSV or a zip.",
    )
    meter = forms.CharField(
        label="NMI", required=False, max_length=20, help_text="If the file has several meters."
    )
    controlled = forms.CharField(
        label="Controlled load channel",
        max_length=4,
        help_text="The channel that your hot water is on. It is usually E2.",
    )

    def __init__(self, tariff: Tariff, *args: Any) -> None:
        super().__init__(*args)
        if CONTROLLED not in tariff.circuits:
            del self.fields["controlled"]

    def readings(self) -> Readings:
        """Raises `ReadError`."""
        upload, channel = self.cleaned_data["file"], self.cleaned_data.get("controlled")
        file = File(upload.name, upload.read())
        _refuse_if_it_unpacks_large(file)
        meter = self.cleaned_data["meter"]
        return read_meter([file], meter=meter, controlled=[channel] if channel else [])


def _refuse_if_it_unpacks_large(file: File) -> None:
    most = settings.LARGEST_METER_FILE_MB
    refusal = ReadError(f"Give a CSV file of up to {most} MB, or a zip that holds no more.")
    if file.content.startswith(GZIP):
        raise refusal
    if not file.content.startswith(ZIP):
        return
    try:
        with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
            members = archive.infolist()
            if len(members) > 50 or sum(m.file_size for m in members) > most * 1024**2:
                raise refusal
            # A workbook is a zip too, and a few cells far apart can make a vast sheet.
            workbook = {"[Content_Types].xml", "mimetype"} & set(archive.namelist())
            if workbook or any(archive.open(m).read(4).startswith((*ZIP, GZIP)) for m in members):
                raise refusal
    except ReadError:
        raise
    except DAMAGE:
        raise ReadError(f"{file.name} is a damaged zip. It may be cut off.") from None
