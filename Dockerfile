# One image for the server, the Dask scheduler and the workers.
FROM python:3.11-slim

RUN --mount=type=bind,target=/source pip install --no-cache-dir /source \
    && useradd --create-home --uid 10001 tieline
USER tieline
WORKDIR /home/tieline

# Compile every model and solver now, so that no first request waits for it.
ENV TIELINE_CACHE=/home/tieline/kernels
RUN python -m tieline_server.warm_up

# It starts only with TLS and tokens, or with --insecure added.
EXPOSE 50051
CMD ["tieline", "serve", "--listen", "0.0.0.0:50051"]
