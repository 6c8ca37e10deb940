# docker compose up --detach --scale worker=4
# It needs tls/cert.pem and tls/key.pem. Only the server's port is published, with TLS and tokens,
# and on this machine's loopback unless TIELINE_PUBLISH names a host. See docs/deployment.md.

name: tieline

x-tieline: &tieline
  build: .
  init: true
  restart: unless-stopped

x-timing: &timing
  interval: 10s
  timeout: 5s
  retries: 3
  start_period: 30s

services:
  server:
    <<: *tieline
    command: [tieline, serve, --listen, "0.0.0.0:50051", --scheduler, "tcp://scheduler:8786"]
    environment:
      TIELINE_DATABASE: postgresql://tieline:${POSTGRES_PASSWORD:-tieline}@database:5432/tieline
      TIELINE_RETENTION: ${TIELINE_RETENTION:-}
      TIELINE_TOKENS: "true"
      TIELINE_TLS_CERT: /run/secrets/certificate
      TIELINE_TLS_KEY: /run/secrets/key
      TIELINE_TLS: /run/secrets/certificate  # what the health check trusts
    secrets: [certificate, key]
    ports: ["${TIELINE_PUBLISH:-127.0.0.1}:50051:50051"]
    networks: [default, ledger, pool]
    stop_grace_period: 30s
    depends_on:
      database: {condition: service_healthy}
      scheduler: {condition: service_healthy}
    healthcheck:
      <<: *timing
      test: [CMD, tieline, health, --server, "127.0.0.1:50051"]

  scheduler:
    <<: *tieline
    command: [dask, scheduler, --host, scheduler, --port, "8786",
              --no-dashboard, --dashboard-address, "127.0.0.1:8787"]
    networks: [pool]
    healthcheck:
      <<: *timing
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8787/health')"]

  worker:
    <<: *tieline
    command: [dask, worker, "tcp://scheduler:8786", --nthreads, "1", --no-nanny,
              --no-dashboard, --dashboard-address, "127.0.0.1:8788"]
    networks: [pool]
    deploy:
      replicas: 2
    depends_on:
      scheduler: {condition: service_healthy}
    healthcheck:
      <<: *timing
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8788/health')"]

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: tieline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-tieline}
    volumes: ["ledger:/var/lib/postgresql/data"]
    networks: [ledger]
    healthcheck:
      <<: *timing
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, tieline]

# Whoever reaches a Dask port can run code there, so the pool has a closed network of its own.
networks:
  ledger: {internal: true}
  pool: {internal: true}

secrets:
  certificate: {file: tls/cert.pem}
  key: {file: tls/key.pem}

volumes:
  ledger:
