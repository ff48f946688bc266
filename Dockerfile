FROM python:3.11-slim-bookworm

# What WeasyPrint needs to make PDFs.
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core fonts-liberation \
    && rm -rf /var/lib/apt/lists/*

WORKDIR /source
COPY requirements/run.txt requirements/run.txt
RUN pip install --no-cache-dir -r requirements/run.txt
COPY pyproject.toml README.md ./
COPY labcalc labcalc
COPY budgets budgets
COPY reports reports
COPY templates templates
COPY static static
RUN pip install --no-cache-dir --no-deps .

RUN useradd --create-home --uid 1000 labcalc && install -d -o labcalc -g labcalc -m 700 /data
USER labcalc
WORKDIR /data
ENV LABCALC_DATA=/data
EXPOSE 8000
CMD ["labcalc", "serve", "--host", "0.0.0.0", "--port", "8000"]
