-- Etx's tables on any other database, format 1. Etx skips what exists, and fills in the types that
-- the driver lists. To run this yourself, put your database's types in their place:
--   text is VARCHAR, of 4000 characters where no length is given
--   bytes is VARBINARY, and blob holds the largest answer
--   timestamp is TIMESTAMP, WITH TIME ZONE if there is such a type
-- Where cluster is a reserved word, as in Oracle, write it as "CLUSTER".

CREATE TABLE etx_receipt (
  request_id ${bytes(16)} NOT NULL,
  cluster ${text(255)} NOT NULL,
  attempt ${bytes(81)} NOT NULL,
  participants ${text},
  request_key ${text},
  fingerprint ${bytes(32)},
  outcome ${text(16)},
  payload ${blob},
  stored_at ${timestamp},
  PRIMARY KEY (request_id)
);

CREATE INDEX etx_receipt_age ON etx_receipt (cluster, stored_at);

CREATE TABLE etx_fence (
  cluster ${text(255)} NOT NULL,
  incarnation ${text(16)} NOT NULL,
  fenced_at ${timestamp} NOT NULL,
  PRIMARY KEY (cluster, incarnation)
);

-- What each cluster calls this database, and what all its servers must agree on.
CREATE TABLE etx_cluster (
  cluster ${text(255)} NOT NULL PRIMARY KEY,
  database_name ${text(64)} NOT NULL,
  home ${text(64)} NOT NULL,
  -- 'fixed', or 'resolved' if a HomeResolver picks each request's home.
  homes ${text(16)} NOT NULL,
  -- 'consensus' or 'etcd'.
  registers ${text(16)} NOT NULL
);

-- All the databases that each cluster uses.
CREATE TABLE etx_database (
  cluster ${text(255)} NOT NULL,
  database_name ${text(64)} NOT NULL,
  PRIMARY KEY (cluster, database_name)
);

CREATE TABLE etx_format (
  version ${bigint} NOT NULL PRIMARY KEY
);

-- Last, since it says that all the above is there.
INSERT INTO etx_format (version) VALUES (1);
