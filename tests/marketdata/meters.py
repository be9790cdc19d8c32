"""Invented NEM12 files."""

from datetime import date, timedelta

from marketdata.files import File


def day_row(day, values, quality="A", updated="20250703040000"):
    return f"300,{day:%Y%m%d},{','.join(map(str, values))},{quality},,,{updated},"


def channel(rows, meter="3000000001", suffix="E1", unit="kWh", minutes=30, configuration=None):
    return [f"200,{meter},{configuration or suffix},1,{suffix},N1,M1,{unit},{minutes},", *rows]


def days(values, first=date(2025, 7, 1)):
    return [day_row(first + timedelta(n), day) for n, day in enumerate(values)]


def nem12(*channels, name="meter.csv", created="202507030400"):
    rows = [f"100,NEM12,{created},MDP,RET", *(row for rows in channels for row in rows), "900", ""]
    return File(name, "\r\n".join(rows).encode())
