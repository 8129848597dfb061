FROM python:3.12-slim

COPY . /tmp/source
RUN pip install --no-cache-dir "/tmp/source[postgresql,sign-in]" \
    && rm -r /tmp/source \
    && python -c "from engine.solvers.bdd import backend; backend.load()" \
    && useradd --create-home --home-dir /srv/reliscope reliscope

USER reliscope
WORKDIR /srv/reliscope
# Without RELISCOPE_DATABASE_URL, review links are kept here.
RUN mkdir -p .local/share/reliscope
VOLUME /srv/reliscope/.local/share/reliscope

ENV STREAMLIT_SERVER_HEADLESS=true
EXPOSE 8501
CMD ["reliscope", "--address", "0.0.0.0", "--port", "8501"]
