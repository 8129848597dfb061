# Reliscope with PostgreSQL, for a reverse proxy on the same machine. See docs/hosting.md.
services:
  app:
    build: .
    restart: unless-stopped
    ports:
      - 127.0.0.1:8501:8501
    environment:
      RELISCOPE_DATABASE_URL: postgresql://reliscope:${POSTGRES_PASSWORD:?set it in .env}@database/reliscope
      RELISCOPE_PUBLIC_URL: ${RELISCOPE_PUBLIC_URL:?set it in .env}
      RELISCOPE_ALLOWED_USERS: ${RELISCOPE_ALLOWED_USERS:-}
      STREAMLIT_SERVER_BASE_URL_PATH: reliscope
    depends_on:
      database:
        condition: service_healthy

  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: reliscope
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - reviews:/var/lib/postgresql/data
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "reliscope"]
      interval: 5s
      retries: 12

volumes:
  reviews:
