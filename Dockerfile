FROM python:3.12-slim

# A TEI release to fetch into the image, such as 4.10.2. Without one, the service fetches on first use.
ARG TEI_RELEASE=""
ARG TEILINT_TEI_MIRROR=""

ENV TEILINT_CACHE_DIR=/var/cache/teilint \
    TEILINT_DATA_DIR=/data \
    TEILINT_TEI_SOURCE=${TEI_RELEASE}

COPY pyproject.toml README.md LICENSE /src/
COPY validator /src/validator
COPY rules /src/rules
COPY samples /src/samples
RUN python -m pip install --no-cache-dir /src

RUN mkdir -p /data /var/cache/teilint /project \
    && if [ -n "$TEI_RELEASE" ]; then teilint source fetch "$TEI_RELEASE"; fi
RUN useradd --uid 10001 --create-home teilint && chown -R teilint /data /var/cache/teilint

USER 10001
# A project that is mounted here has its teilint.toml and its ODDs served.
WORKDIR /project
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=5s --start-period=15s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["teilint", "serve", "--host", "0.0.0.0", "--port", "8000"]
