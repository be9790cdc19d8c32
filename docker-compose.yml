# Put the three required values in .env, and a proxy that terminates TLS in front of port 8000.
x-gazettal: &gazettal
  build: .
  restart: unless-stopped
  init: true
  environment:
    GAZETTAL_SECRET_KEY: ${GAZETTAL_SECRET_KEY:?set a long random key}
    GAZETTAL_HOSTS: ${GAZETTAL_HOSTS:?set the site's host name}
    GAZETTAL_PROXY: "*"
    GAZETTAL_REQUIRE_TOTP: ${GAZETTAL_REQUIRE_TOTP:-true}
    GAZETTAL_REQUIRE_IF_MATCH: ${GAZETTAL_REQUIRE_IF_MATCH:-false}
    GAZETTAL_SIGNING_KEY: ${GAZETTAL_SIGNING_KEY:-}
    GAZETTAL_EARLIER_KEYS: ${GAZETTAL_EARLIER_KEYS:-}
    GAZETTAL_ALIVE_FILE: /tmp/alive
    EMAIL_URL: ${EMAIL_URL:-}
    DATABASE_URL: postgres://gazettal:${POSTGRES_PASSWORD:?set a password of letters and digits}@postgres/gazettal
    REDIS_URL: redis://redis:6379/0
  volumes:
    - files:/data
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_healthy}
  healthcheck:
    test: [CMD-SHELL, "find $$GAZETTAL_ALIVE_FILE -mmin -1 | grep -q ."]
    start_period: 60s

services:
  web:
    <<: *gazettal
    command: [gazettal, serve, --host, 0.0.0.0, --port, "8000", --workers, "0"]
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/ready/')"]
      start_period: 60s

  worker:
    <<: *gazettal
    command: [gazettal, worker]
    deploy:
      replicas: 2

  sweeper:
    <<: *gazettal
    command: [gazettal, sweep]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: gazettal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set a password of letters and digits}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, gazettal]
      interval: 5s

  # Redis needs no volume: the database records every run, and the sweeper sends again what is lost.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  files:
  database:
