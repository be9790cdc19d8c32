FROM python:3.11-slim

WORKDIR /source
COPY requirements.lock .
RUN pip install --no-cache-dir --no-deps -r requirements.lock
COPY . .
RUN pip install --no-cache-dir --no-deps . \
    && useradd --create-home --uid 10001 gazettal \
    && install -d -o gazettal -m 700 /data

USER gazettal
WORKDIR /data
ENV GAZETTAL_HOME=/data PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
CMD ["gazettal", "serve", "--host", "0.0.0.0"]
