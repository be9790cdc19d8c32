"""Small invented files, and the ways that people and programs write them."""

import csv
import io
import zipfile
from datetime import datetime

import openpyxl
import pandas as pd
import pytest

from marketdata import formats
from marketdata.errors import Question, ReadError
from marketdata.files import File
from marketdata.tables import read_tables

HEADER = "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE"


def ends(first, count, minutes=30):
    return pd.date_range(first, periods=count + 1, freq=f"{minutes}min")[1:]


def day(date, minutes=30, price=50, region="QLD1"):
    stamps = ends(date, 1440 // minutes, minutes)
    return [f"{region},{end:%Y/%m/%d %H:%M:%S},6000,{price},TRADE" for end in stamps]


def lines(*rows):
    return "".join(f"{row}\n" for row in rows)


def delimited(rows, separator=",", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **dialect).writerows(rows)
    return text.getvalue()


def workbook(formats=None, **sheets):
    """`formats` gives cells of the last sheet, such as "B2", their number formats."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cell, number_format in (formats or {}).items():
        sheet[cell].number_format = number_format
    book.save(content)
    return content.getvalue()


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(zipfile.ZipInfo(name), member, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def mms(*tables):
    """Each table is its name, its headings and its rows."""
    rows = ["C,NEMP.WORLD,REPORT,AEMO,PUBLIC,2024/08/01,00:00:08"]
    for name, headings, body in tables:
        rows += [f"I,{name},1,{headings}", *(f"D,{name},1,{row}" for row in body)]
    return lines(*rows, f'C,"END OF REPORT",{len(rows) + 1}')


def serial(moment):
    return (moment - datetime(1899, 12, 30)).total_seconds() / 86_400


def files(*contents):
    return [
        File(f"{chr(97 + n)}.csv", content.encode() if isinstance(content, str) else content)
        for n, content in enumerate(contents)
    ]


def read(*contents, as_format=None, **options):
    """Read as an upload is: by recognising the content, unless a format is given."""
    tables = read_tables(files(*contents), options)
    return formats.read_as(as_format or formats.recognise(tables), tables, options)


def refusal(*contents, **options):
    with pytest.raises(ReadError) as caught:
        read(*contents, **options)
    return str(caught.value)


def question(*contents, **options):
    with pytest.raises(Question) as caught:
        read(*contents, **options)
    return caught.value
