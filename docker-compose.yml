# A lab server with workers. It needs POSTGRES_PASSWORD in a file named .env beside this one; see docs/jobs.md.
name: labcalc

x-labcalc: &labcalc
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 30s
  environment:
    # The password goes beside the address, so that it may hold any character.
    DATABASE_URL: postgres://labcalc@postgres:5432/labcalc
    PGPASSWORD: ${POSTGRES_PASSWORD:?Put a POSTGRES_PASSWORD of your own in .env}
    REDIS_URL: redis://redis:6379/0
    LABCALC_URL: ${LABCALC_URL:-}
    LABCALC_TRUSTED_PROXY: ${LABCALC_TRUSTED_PROXY:-}
    LABCALC_TIME_ZONE: ${LABCALC_TIME_ZONE:-UTC}
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

services:
  web:
    <<: *labcalc
    command: [labcalc, serve, --host, 0.0.0.0, --port, "8000"]
    ports:
      - "${LABCALC_LISTEN:-127.0.0.1}:8000:8000"
    volumes:
      - data:/data
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 10s
      start_period: 60s

  worker:
    <<: *labcalc
    command: [labcalc, worker]
    healthcheck:
      test: [CMD, labcalc, worker, --check]
      interval: 60s
      timeout: 40s
      start_period: 60s

  postgres:
    image: postgres:17
    user: postgres
    restart: unless-stopped
    environment:
      POSTGRES_USER: labcalc
      POSTGRES_DB: labcalc
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Put a POSTGRES_PASSWORD of your own in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, labcalc]
      interval: 5s
      timeout: 5s
      start_period: 60s

  redis:
    image: redis:7
    user: redis
    restart: unless-stopped
    # Nothing in Redis is worth keeping: jobs live in PostgreSQL.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s
      timeout: 5s

volumes:
  data:
  database:
