"""Every name that a release offered and that has since changed, with what it is called now."""

# Modules that have moved whole.
MODULES = {
    "determinations.changes": "determinations.editing.change_log",
    "determinations.consultation": "determinations.publishing.consultation",
    "determinations.core.attribution": "determinations.core.editions.attribution",
    "determinations.core.checking": "determinations.core.calculating.checking",
    "determinations.core.comparison": "determinations.core.editions.comparison",
    "determinations.core.data": "determinations.core.inputs.datasets",
    "determinations.core.edition": "determinations.core.editions.edition",
    "determinations.core.entries": "determinations.core.calculating.entries",
    "determinations.core.exact_json": "determinations.core.calculating.exact_json",
    "determinations.core.fields": "determinations.core.inputs.fields",
    "determinations.core.file": "determinations.core.calculating.file",
    "determinations.core.flat": "determinations.core.inputs.flat",
    "determinations.core.kinds": "determinations.core.calculating.kinds",
    "determinations.core.links": "determinations.core.inputs.links",
    "determinations.core.model": "determinations.core.inputs.model",
    "determinations.core.parsing": "determinations.core.inputs.parsing",
    "determinations.core.paths": "determinations.core.inputs.paths",
    "determinations.core.program": "determinations.core.calculating.program",
    "determinations.core.public": "determinations.core.editions.public",
    "determinations.core.scenario": "determinations.core.editions.scenario",
    "determinations.core.secrecy": "determinations.core.editions.secrecy",
    "determinations.core.specs": "determinations.core.inputs.specs",
    "determinations.core.table_spec": "determinations.core.inputs.table_spec",
    "determinations.datasets": "determinations.storage.datasets",
    "determinations.discarding": "determinations.editing.discarding",
    "determinations.documents": "determinations.browsing.documents",
    "determinations.editions": "determinations.publishing.snapshots",
    "determinations.examples": "determinations.editing.examples",
    "determinations.graph": "determinations.runs.graph",
    "determinations.middleware": "determinations.pages.middleware",
    "determinations.page_cache": "determinations.publishing.page_cache",
    "determinations.search": "determinations.browsing.search",
    "determinations.submissions": "determinations.publishing.submissions",
    "determinations.tasks": "determinations.runs.tasks",
    "determinations.urls": "determinations.pages.urls",
    "determinations.what_if": "determinations.browsing.what_if",
    "determinations.wording": "determinations.runs.durations",
    "marketdata.reading": "marketdata.parsed",
    "reserves.calculations.dispatch": "optimiser",
    "reserves.calculations.dispatch.constraints": "optimiser.constraints",
    "reserves.calculations.dispatch.constraints.commitment": "optimiser.constraints.commitment",
    "reserves.calculations.dispatch.constraints.following": "optimiser.constraints.following",
    "reserves.calculations.dispatch.constraints.fuel": "optimiser.constraints.fuel",
    "reserves.calculations.dispatch.constraints.generation": "optimiser.constraints.generation",
    "reserves.calculations.dispatch.constraints.headroom": "optimiser.constraints.headroom",
    "reserves.calculations.dispatch.constraints.network": "optimiser.constraints.network",
    "reserves.calculations.dispatch.constraints.ramps": "optimiser.constraints.ramps",
    "reserves.calculations.dispatch.constraints.rejection": "optimiser.constraints.rejection",
    "reserves.calculations.dispatch.constraints.requirement": "optimiser.constraints.requirement",
    "reserves.calculations.dispatch.constraints.security": "optimiser.constraints.security",
    "reserves.calculations.dispatch.constraints.spinning": "optimiser.constraints.spinning",
    "reserves.calculations.dispatch.highs": "optimiser.highs",
    "reserves.calculations.dispatch.linear": "optimiser.linear",
    "reserves.calculations.dispatch.model": "optimiser.model",
    "reserves.calculations.dispatch.solver": "optimiser.solver",
    "reserves.calculations.dispatch.state": "optimiser.state",
    "reserves.calculations.dispatch.system": "optimiser.system",
}

# By a module's present name: what it used to hold, as NAME, or as MODULE:NAME if that has moved.
# A name that ends in "()" is now a function, which gives the value.
NAMES = {
    "determinations.core.calculating.file": {"shaped": "validated"},
    "determinations.core.inputs.datasets": {"Shelf": "DatasetFiles", "reading_key": "parsing_key"},
    "determinations.core.inputs.flat": {
        "moved_paths": "determinations.core.inputs.row_identity:moved_paths"
    },
    "determinations.core.inputs.specs": {
        "REQUIRED": "determinations.core.inputs.input_type:REQUIRED"
    },
    "reserves.calculations.transport": {
        "Inflation": "reserves.calculations.tariff:Inflation",
        "TariffPart": "reserves.calculations.tariff:TariffPart",
    },
    "determinations.editing": {"Conflict": "determinations.errors:Conflict"},
    "determinations.publishing": {"NotNow": "determinations.errors:WrongState"},
    "marketdata.formats": {
        "CPI": "marketdata.formats.cpi:CPI",
        "DISPATCH_PRICES": "marketdata.formats.dispatch:DISPATCH_PRICES",
        "FORMATS": "known_formats()",
        "LIABILITIES": "marketdata.formats.liabilities:LIABILITIES",
        "LOAD": "marketdata.formats.load:LOAD",
        "LOCAL_REQUIREMENT": "marketdata.formats.local_requirement:LOCAL_REQUIREMENT",
        "MARKET_REPORTS": "marketdata.formats.dispatch:MARKET_REPORTS",
        "PRICE_AND_DEMAND": "marketdata.formats.price_and_demand:PRICE_AND_DEMAND",
        "Reading": "ParsedData",
        "ROOFTOP": "marketdata.formats.rooftop:ROOFTOP",
        "SIMULATIONS": "marketdata.formats.simulations:SIMULATIONS",
        "WEATHER": "marketdata.formats.weather:WEATHER",
    },
    "determinations.core.editions.attribution": {
        name: f"determinations.core.editions.trials:{name}"
        for name in ("Driver", "LEFT_OUT", "MOST_TRIALS")
    },
    "marketdata.parsed": {"Reading": "ParsedData"},
    "marketdata.tables.xlsx": {"Marks": "CellFlags"},
    "fcas.calculations.price.inputs": {"CURVE": "old_names.table:CURVE"},
    "reserves.calculations.margins.inputs": {"STUDY": "old_names.table:STUDY"},
    "reserves.calculations.study.inputs": {
        "COMMITMENTS": "reserves.calculations.study.values:COMMITMENTS"
    },
    "pricing.calculations.pass_through": {"Year": "AccountYear"},
    "pricing.calculations.period": {
        "marked": "chart_label",
        "sequence_problems": "determinations.core.inputs.yearly:sequence_problems",
    },
    "pricing.calculations.price_cap.inputs": {"Year": "CpiYear"},
    "pricing.calculations.revenue_cap.inputs": {"Year": "CapYear"},
    "pricing.calculations.smoothing": {"Year": "SmoothingYear"},
    "fcas.models.kinds": {"SUBJECT": "fcas.kinds:SUBJECT"},
    "hedging.calculations.dispatch.handing_on": {
        "MOVED": "hedging.calculations.rolling:DISPATCH_DATES",
        "roll_forward": "hedging.calculations.rolling:dispatch",
    },
    "hedging.calculations.market.limits": {
        "WEEK_TOUCHES": "marketdata.price_settings:WEEK_TOUCHES"
    },
    "hedging.models": {"SUBJECT": "hedging.kinds:SUBJECT"},
    "pricing.models": {"SUBJECT": "pricing.kinds:SUBJECT"},
    "reserves.models": {"SUBJECT": "reserves.kinds:SUBJECT"},
}

# By module, then class or function: its renamed arguments and, for a class, its attributes.
MEMBERS = {
    "determinations.core.calculating.checking": {"check": {"shelves": "open_dataset"}},
    "determinations.core.editions.scenario": {"Scenario": {"shelves": "open_dataset"}},
    "determinations.core.editions.secrecy": {"Secrecy": {"sealed": "hides_text"}},
    "determinations.core.inputs.datasets": {
        "Data": {"shelf": "dataset"},
        "DatasetFiles": {"reading": "parsed"},
    },
    "determinations.core.inputs.links": {"Links": {"shelves": "open_dataset"}},
    "determinations.core.local": {"LocalFile": {"shelves": "datasets", "shelf": "open_dataset"}},
}

# Values that nothing here needs any more.
CURVE = ("fcas-supply-curve",)
STUDY = ("margin-study",)
