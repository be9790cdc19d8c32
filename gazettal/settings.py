"""Settings, all from the environment. `docs/operations.md` lists them."""

import os
from datetime import timedelta
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import environ

from determinations.exports.publisher import Publisher
from gazettal.secret import installation_secret

env = environ.Env()
# There is a worker for each core, so further threads inside NumPy would only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

PACKAGE = Path(__file__).resolve().parent
# The wheel has templates, static files, examples and docs in the package; a checkout, beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent
EXAMPLES = ASSETS / "examples"
HOME = Path(env.str("GAZETTAL_HOME", "") or "~/.gazettal").expanduser().resolve()

SECRET_KEY = env.str("GAZETTAL_SECRET_KEY", "") or installation_secret(HOME)
# Left blank, the key that signs publications is made once and kept in the data folder.
SIGNING_KEY = env.str("GAZETTAL_SIGNING_KEY", "")
# The public halves of keys that signed earlier publications, and have since been replaced.
EARLIER_KEYS = env.list("GAZETTAL_EARLIER_KEYS", default=[])
REQUIRE_IF_MATCH = env.bool("GAZETTAL_REQUIRE_IF_MATCH", False)
DEBUG = env.bool("GAZETTAL_DEBUG", False)
HOSTS = env.list("GAZETTAL_HOSTS", default=[])
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *HOSTS]
# The address of the proxy whose X-Forwarded-For and X-Forwarded-Proto are believed, or "*".
TRUSTED_PROXY = env.str("GAZETTAL_PROXY", "")

# How many proxies a request passes through. Each adds one address to X-Forwarded-For.
PROXY_COUNT = env.int("GAZETTAL_PROXY_COUNT", 1)
# Naming a host is what makes an installation a production one.
HTTPS = env.bool("GAZETTAL_HTTPS", bool(HOSTS))
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
SECURE_HSTS_SECONDS = 365 * 86_400 if HTTPS else 0
# These must answer over plain HTTP, and when the database is down.
PROBE_PATHS = ("/health/", "/ready/")
SECURE_REDIRECT_EXEMPT = [f"^{path[1:]}$" for path in PROBE_PATHS]

PUBLISHER = Publisher(
    name=env.str("GAZETTAL_REGULATOR", ""),
    logo=env.str("GAZETTAL_LOGO", ""),
    email=env.str("GAZETTAL_CONTACT_EMAIL", ""),
    phone=env.str("GAZETTAL_CONTACT_PHONE", ""),
    address=env.str("GAZETTAL_CONTACT_ADDRESS", ""),
    website=env.str("GAZETTAL_WEBSITE", ""),
)
# Off, no download is tried during review, and each is built when it is first asked for.
BUILD_AHEAD = env.bool("GAZETTAL_BUILD_AHEAD", True)

DOMAIN_APPS = ["hedging", "pricing", "fcas", "reserves", "retail", "formulas", "aemo"]
INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_htmx",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "drf_spectacular",
    "rest_framework",
    "gazettal",
    "accounts",
    "determinations",
    *DOMAIN_APPS,
    "workbench",
]
MIDDLEWARE = [
    "gazettal.middleware.log_requests",
    "django.middleware.security.SecurityMiddleware",
    "gazettal.middleware.content_security_policy",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "determinations.publishing.page_cache.serve_published",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "gazettal.middleware.AddSlash",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "accounts.middleware.require_second_step",
    "gazettal.middleware.limit_request_size",
    "gazettal.middleware.take_turns",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "workbench.editor.held_forms.hold_forms",
    "workbench.repeats.middleware.AnswerOnce",
    "determinations.pages.middleware.Refusals",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "gazettal.urls"
WSGI_APPLICATION = "gazettal.wsgi.application"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "determinations.pages.display.navigation.navigation",
            ],
            "libraries": {"figures": "determinations.pages.display.tags"},
        },
    }
]

SQLITE: dict[str, Any] = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": HOME / "gazettal.sqlite3",
    "OPTIONS": {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL",
    },
}
DATABASES = {"default": env.db("DATABASE_URL") if env.str("DATABASE_URL", "") else SQLITE}
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

REDIS_URL = env.str("REDIS_URL", "")
IN_MEMORY = {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}
IN_REDIS = {
    "BACKEND": "django.core.cache.backends.redis.RedisCache",
    "LOCATION": REDIS_URL,
    # Installations may share a Redis.
    "KEY_PREFIX": sha256(f"throttles:{SECRET_KEY}".encode()).hexdigest()[:12],
    "OPTIONS": {"socket_connect_timeout": 1, "socket_timeout": 1},
}
CACHES: dict[str, dict[str, Any]] = {
    "default": IN_MEMORY | {"OPTIONS": {"MAX_ENTRIES": 20_000}},
    "pages": IN_MEMORY | {"LOCATION": "pages", "TIMEOUT": 3600, "OPTIONS": {"MAX_ENTRIES": 300}},
}
CACHES["throttles"] = IN_REDIS if REDIS_URL else CACHES["default"]
# For anonymous callers: how many, in how many seconds.
THROTTLES = {
    "bulk-download": (10, 3600),
    "comparison": (60, 60),
    "what-if": (30, 60),
    "submission": (10, 3600),
    "password-reset": (5, 3600),
    "meter-file": (20, 600),
}
# For anonymous callers, in each process: how many are worked on at once, and how many may wait.
LANES = {
    "pages": (1, 25),
    "calculations": (1, 20),
    "builds": (1, 10),
    "exports": (2, 2),
    "passwords": (2, 4),
}

MEDIA_ROOT = HOME / "files"
STATIC_URL = "/static/"
_plotly = find_spec("plotly")
assert _plotly and _plotly.origin
STATICFILES_DIRS = [ASSETS / "static", ("plotly", Path(_plotly.origin).parent / "package_data")]
# Served straight from the packages, so that no command has to collect them first.
WHITENOISE_USE_FINDERS = True
WHITENOISE_AUTOREFRESH = DEBUG
WHITENOISE_MAX_AGE = 3600

# A table of inputs is many fields, and ten years of AEMO's history is many files.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
DATA_UPLOAD_MAX_NUMBER_FILES = 2_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 1024**2
LARGEST_UPLOAD_MB = env.int("GAZETTAL_LARGEST_UPLOAD_MB", 2048)
LARGEST_ANONYMOUS_MB = 25
LARGEST_WHAT_IF_KB = 128
LARGEST_METER_FILE_MB = 10

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 12},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
]
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
# By name and address together, so that a stranger cannot lock staff out from elsewhere.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "accounts/locked.html"
AXES_VERBOSE = False
REQUIRE_TOTP = env.bool("GAZETTAL_REQUIRE_TOTP", False)
OTP_TOTP_ISSUER = "Gazettal"
SESSION_COOKIE_AGE = 12 * 3600
PASSWORD_RESET_TIMEOUT = 24 * 3600
CAN_SEND_EMAIL = bool(env.str("EMAIL_URL", ""))
if CAN_SEND_EMAIL:
    globals().update(env.email_url("EMAIL_URL"))
    DEFAULT_FROM_EMAIL = env.str("GAZETTAL_EMAIL_FROM", f"gazettal@{[*HOSTS, 'localhost'][0]}")
LOGIN_URL = "sign-in"
CSRF_FAILURE_VIEW = "workbench.editor.views.resuming.expired_form"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "home"

LANGUAGE_CODE = "en-au"
TIME_ZONE = env.str("GAZETTAL_TIME_ZONE", "Australia/Brisbane")

BROKER_FOLDER = HOME / "broker"
CELERY_BROKER_URL = REDIS_URL or "filesystem://localhost//"
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any] = {"max_retries": 0}
if REDIS_URL:
    CELERY_BROKER_TRANSPORT_OPTIONS |= {"socket_connect_timeout": 2, "socket_timeout": 10}
else:
    CELERY_BROKER_TRANSPORT = "gazettal.broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS |= {
        "data_folder_in": str(BROKER_FOLDER / "queue"),
        "data_folder_out": str(BROKER_FOLDER / "queue"),
        "control_folder": str(BROKER_FOLDER / "control"),
        "polling_interval": 0.1,
    }
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_DEFAULT_QUEUE = env.str("GAZETTAL_QUEUE", "gazettal")
CELERY_TASK_IGNORE_RESULT = True
# The run's row is the truth: the sweeper sends again whatever the broker refuses or loses.
CELERY_TASK_PUBLISH_RETRY = False
# With late acknowledgement and no prefetch, a busy worker holds no task that another could do.
CELERY_TASK_ACKS_LATE = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_REDIRECT_STDOUTS = False
# A run that has been silent this long is taken to have lost its worker.
RUN_TIMEOUT_SECONDS = env.float("GAZETTAL_RUN_TIMEOUT", 30)

# Set to nothing to turn fetching off.
AEMO_URL = env.str("GAZETTAL_AEMO_URL", "https://aemo.com.au/aemo/data/nem/priceanddemand/")

# Workers and the sweeper touch this file while they can reach the database, for health checks.
ALIVE_FILE = env.str("GAZETTAL_ALIVE_FILE", "")

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["accounts.api.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["accounts.api.FollowsAccessRule"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "SCHEMA_COERCE_PATH_PK": False,
    "EXCEPTION_HANDLER": "determinations.api.plumbing.handle_exception",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Gazettal",
    "DESCRIPTION": "Numbers are strings, so that no digit is lost. Rates are fractions.",
    "VERSION": "1",
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1/",
    "POSTPROCESSING_HOOKS": [
        "determinations.api.schema.add_components",
        "workbench.repeats.schema.add_idempotency",
    ],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "json": {"()": "gazettal.logs.JSONFormatter"},
        "text": {"format": "%(levelname)s %(message)s"},
    },
    "handlers": {
        "console": {
            "class": "logging.StreamHandler",
            "formatter": env.str("GAZETTAL_LOG_FORMAT", "json" if HOSTS else "text"),
        }
    },
    "root": {
        "handlers": ["console"],
        "level": env.str("GAZETTAL_LOG_LEVEL", "INFO" if HOSTS else "WARNING"),
    },
    "loggers": {
        name: {"level": "ERROR"} for name in ("django.request", "waitress.queue", "matplotlib")
    },
}
