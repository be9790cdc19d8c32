"""What is loaded once for all of `tests.forking`'s processes. None of it may read the settings."""

import gc
from importlib import import_module

from django.conf import settings

from determinations.core.calculating.kinds import KINDS

MODULES = """
    celery.app.amqp celery.apps.worker celery.worker.consumer
    determinations.exports.chart_images determinations.exports.report
    determinations.exports.verification determinations.exports.workbook
    django.contrib.admindocs.views django.core.management.commands.migrate
    django.db.backends.postgresql.base django.db.backends.sqlite3.base
    django.test django.views.generic gazettal.scripting.commands
    holidays.countries.australia jsonschema openpyxl pyarrow.parquet redis requests scipy.optimize
    waitress yaml
"""

for name in MODULES.split():
    import_module(name)
list(KINDS.values())
assert not settings.configured
# Otherwise each fork would search all of this for cycles, and so copy it.
gc.freeze()
