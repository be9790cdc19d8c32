"""A small invented file of each format."""

from tests.marketdata.writing import ends, lines, mms

STAMPS = ends("2024-08-13", 4, 5)
PRICE_HEADINGS = "SETTLEMENTDATE,REGIONID,INTERVENTION,RRP,RAISE6SECRRP,RAISE60SECRRP,RAISE5MINRRP"
PRICES = [f'"{t:%Y/%m/%d %T}",TAS1,0,80.5,1.45,2.07032,2' for t in STAMPS]
DISPATCH = mms(
    ("DISPATCH,CONSTRAINT", "SETTLEMENTDATE,CONSTRAINTID", ["2024/08/13 00:05:00,X"]),
    ("DISPATCH,PRICE", PRICE_HEADINGS, PRICES),
    (
        "DISPATCH,REGIONSUM",
        "SETTLEMENTDATE,REGIONID,INTERVENTION,TOTALDEMAND",
        [f"{t:%Y/%m/%d %T},TAS1,0,1100" for t in STAMPS],
    ),
)
ROOFTOP = mms(
    (
        "ROOFTOP,ACTUAL",
        "INTERVAL_DATETIME,REGIONID,POWER,TYPE",
        [
            "2024/08/13 12:00:00,QLD1,900,SATELLITE",
            "2024/08/13 12:00:00,QLD1,1000,MEASUREMENT",
            "2024/08/13 12:00:00,QLDN,300,MEASUREMENT",
            "2024/08/13 12:30:00,QLD1,,MEASUREMENT",
            "2024/08/13 12:30:00,QLD1,950,SATELLITE",
        ],
    )
)
WEATHER = lines(
    "date,maximum temperature (degC),site number,site name",
    ",,40842,SOMEWHERE",
    "2024-01-13,31.5,,",
    "2024-01-14,,,",
    "2024-01-15,29.0,,",
)
CPI = lines(
    "Frequency,Quarterly,Quarterly",
    'Units,"Index, 2011/12=100",Per cent',
    "Series ID,GCPIAG,GCPIAGYP",
    "1/03/2019,114.10,1.3",
    "1/06/2019,114.8,1.6",
    "1/12/2019,116.2,1.8",
)
LIABILITIES = lines(
    "Interval end,6 second liability (MW),60 second liability (MW),5 minute liability (MW),self_6s",
    *(f"{t:%F %R},10.5,20,30,{own}" for t, own in zip(STAMPS, ["1", "", "3", "4"], strict=True)),
)
SIMULATIONS = lines(
    "demand_set,outage_set,interval_end,price,load",
    *(f"1,{outage},{t:%F %R},{40 + outage},800" for outage in (2, 1) for t in STAMPS),
)
LOCAL_REQUIREMENT = lines(
    "interval_end,local_requirement_mw,Station enablement (MW)",
    *(f"{t:%F %R},{10 * n},5" for n, t in enumerate(STAMPS)),
)
UNDATED = lines("Load (MWh)", *(2000.5 + hour for hour in range(24)))


def profile(periods=48, date="13/08/2024", names=(("NSLP", "ENERGEX"),)):
    headings = ",".join(f"Period{n:03}" for n in range(1, periods + 1))
    values = ",".join(str(1000 * n) for n in range(1, periods + 1))
    rows = (f"{name},{area},{date},{values},N" for name, area in names)
    return lines(f"ProfileName,ProfileArea,SettlementDate,{headings},Locked", *rows)


def asexml(table, declarations=""):
    return (
        f'<?xml version="1.0"?>\n{declarations}<ase:aseXML xmlns:ase="urn:aseXML:r39">\n'
        f"<CSVData>{table}</CSVData></ase:aseXML>"
    )


ANSWERS = {"first": "2024-01-01", "minutes": "60"}
ALL = [
    text.encode()
    for text in (
        DISPATCH,
        ROOFTOP,
        WEATHER,
        CPI,
        LIABILITIES,
        SIMULATIONS,
        LOCAL_REQUIREMENT,
        UNDATED,
        asexml(profile()),
        "time_aedt,code,volume,price_doll_mwh,date\n10:04,BQU2025,1,121.23,2024-10-16\n",
        "100,NEM12,202507030400,A,B\n200,NMI1,E1,1,E1,N1,M1,kWh,30,\n"
        f"300,20250701,{'0.25,' * 48}V,,,20250703040000,\n400,1,48,A,,\n900\n",
    )
]
