# An override file cannot take a service's build section away, so it points that section here.
FROM postgres:17.7-alpine AS postgresql
COPY --chown=postgres:postgres postgresql-login.sql /docker-entrypoint-initdb.d/
USER postgres
