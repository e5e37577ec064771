-- Etx's tables on H2, format 1. Running this again changes nothing.

CREATE TABLE IF NOT EXISTS etx_receipt (
  request_id BINARY(16) NOT NULL,
  cluster VARCHAR(255) NOT NULL,
  attempt VARBINARY(81) NOT NULL,
  participants VARCHAR,
  -- The rest is set in the home alone.
  request_key VARCHAR,
  fingerprint VARBINARY(32),
  outcome VARCHAR(16),
  payload VARBINARY,
  stored_at TIMESTAMP WITH TIME ZONE,
  CONSTRAINT etx_receipt_pkey PRIMARY KEY (request_id)
);

CREATE INDEX IF NOT EXISTS etx_receipt_age ON etx_receipt (cluster, stored_at);

CREATE TABLE IF NOT EXISTS etx_fence (
  cluster VARCHAR(255) NOT NULL,
  incarnation VARCHAR(16) NOT NULL,
  fenced_at TIMESTAMP WITH TIME ZONE NOT NULL,
  PRIMARY KEY (cluster, incarnation)
);

-- What each cluster calls this database, and what all its servers must agree on.
CREATE TABLE IF NOT EXISTS etx_cluster (
  cluster VARCHAR(255) NOT NULL PRIMARY KEY,
  database_name VARCHAR(64) NOT NULL,
  home VARCHAR(64) NOT NULL,
  -- 'fixed', or 'resolved' if a HomeResolver picks each request's home.
  homes VARCHAR(16) NOT NULL,
  -- 'consensus' or 'etcd'.
  registers VARCHAR(16) NOT NULL
);

-- All the databases that each cluster uses.
CREATE TABLE IF NOT EXISTS etx_database (
  cluster VARCHAR(255) NOT NULL,
  database_name VARCHAR(64) NOT NULL,
  PRIMARY KEY (cluster, database_name)
);

-- The marks of open sessions.
CREATE TABLE IF NOT EXISTS etx_mark (
  mark BIGINT NOT NULL,
  session_id INTEGER NOT NULL,
  started TIMESTAMP(9) WITH TIME ZONE NOT NULL,
  PRIMARY KEY (mark, session_id, started)
);

CREATE TABLE IF NOT EXISTS etx_format (
  version INTEGER NOT NULL PRIMARY KEY
);

-- Last, since it says that all the above is there.
MERGE INTO etx_format (version) KEY (version) VALUES (1);
