# One server, two workers and PostgreSQL. See docs/deploying.md.
x-gptserve: &gptserve
  build: .
  restart: unless-stopped
  stop_grace_period: 60s
  depends_on:
    database:
      condition: service_healthy
  environment:
    GPTSERVE_DATABASE_URL: postgres://gptserve:${POSTGRES_PASSWORD}@database/gptserve
    GPTSERVE_SECRET_KEY: ${GPTSERVE_SECRET_KEY:?make one with openssl rand -base64 32}
    GPTSERVE_PUBLIC_URL: ${GPTSERVE_PUBLIC_URL:-http://localhost:3000}
    GPTSERVE_METRICS_TOKEN:
    OPENAI_API_KEY:
  volumes:
    - ${APP_DIR:-./examples}:/app:ro
    - workspaces:/data

services:
  server:
    <<: *gptserve
    command: [serve, --no-worker]
    ports:
      - 127.0.0.1:3000:3000
    healthcheck:
      test: [CMD, node, -e, "fetch('http://127.0.0.1:3000/healthz').then((r) => process.exit(r.ok ? 0 : 1))"]

  worker:
    <<: *gptserve
    command: [worker]
    deploy:
      replicas: 2

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: gptserve
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?make one with openssl rand -hex 16}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, gptserve]
      interval: 2s
      retries: 30

volumes:
  database:
  workspaces:
