-- Etx's tables on PostgreSQL, format 1. Running this again changes nothing.

CREATE TABLE IF NOT EXISTS etx_receipt (
  request_id BYTEA NOT NULL,
  cluster VARCHAR(255) NOT NULL,
  attempt BYTEA NOT NULL,
  participants TEXT,
  -- The rest is set in the home alone.
  request_key TEXT,
  fingerprint BYTEA,
  outcome VARCHAR(16),
  payload BYTEA,
  stored_at TIMESTAMP WITH TIME ZONE,
  CONSTRAINT etx_receipt_pkey PRIMARY KEY (request_id)
);

CREATE INDEX IF NOT EXISTS etx_receipt_age ON etx_receipt (cluster, stored_at)
  WHERE stored_at IS NOT NULL;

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

CREATE TABLE IF NOT EXISTS etx_format (
  version INTEGER NOT NULL PRIMARY KEY
);

-- Last, since it says that all the above is there.
INSERT INTO etx_format (version) VALUES (1) ON CONFLICT DO NOTHING;
