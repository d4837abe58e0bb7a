FROM python:3.11-slim-bookworm AS build
RUN apt-get update \
    && apt-get install --yes --no-install-recommends g++ make \
    && rm -rf /var/lib/apt/lists/*
COPY . /source
RUN python -m venv /opt/routeproof \
    && /opt/routeproof/bin/pip install --no-cache-dir /source \
    && /opt/routeproof/bin/routeproof install-maps

FROM python:3.11-slim-bookworm
# osmium's wheel links to it.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/*
RUN useradd --create-home --uid 10001 routeproof \
    && install --directory --owner routeproof /var/cache/routeproof
COPY --from=build /opt/routeproof /opt/routeproof
ENV PATH=/opt/routeproof/bin:$PATH PYTHONUNBUFFERED=1
USER 10001
WORKDIR /home/routeproof
EXPOSE 8000
CMD ["routeproof", "serve", "--host", "0.0.0.0"]
