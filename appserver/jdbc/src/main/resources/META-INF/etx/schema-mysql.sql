-- Etx's tables on MySQL, format 1. Running this again changes nothing.

CREATE TABLE IF NOT EXISTS etx_receipt (
  request_id BINARY(16) NOT NULL,
  cluster VARCHAR(255) NOT NULL,
  attempt VARBINARY(81) NOT NULL,
  participants TEXT,
  -- The rest is set in the home alone.
  request_key TEXT,
  fingerprint VARBINARY(32),
  outcome VARCHAR(16),
  payload LONGBLOB,
  stored_at DATETIME(6),
  PRIMARY KEY (request_id),
  INDEX etx_receipt_age (cluster, stored_at)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

CREATE TABLE IF NOT EXISTS etx_fence (
  cluster VARCHAR(255) NOT NULL,
  incarnation VARCHAR(16) NOT NULL,
  fenced_at DATETIME(6) NOT NULL,
  PRIMARY KEY (cluster, incarnation)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- What each cluster calls this database, and what all its servers must agree on.
CREATE TABLE IF NOT EXISTS etx_cluster (
  cluster VARCHAR(255) NOT NULL PRIMARY KEY,
  database_name VARCHAR(64) NOT NULL,
  home VARCHAR(64) NOT NULL,
  -- 'fixed', or 'resolved' if a HomeResolver picks each request's home.
  homes VARCHAR(16) NOT NULL,
  -- 'consensus' or 'etcd'.
  registers VARCHAR(16) NOT NULL,
  -- Raised to make the server sync its log.
  syncs BIGINT NOT NULL DEFAULT 0
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- All the databases that each cluster uses.
CREATE TABLE IF NOT EXISTS etx_database (
  cluster VARCHAR(255) NOT NULL,
  database_name VARCHAR(64) NOT NULL,
  PRIMARY KEY (cluster, database_name)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

CREATE TABLE IF NOT EXISTS etx_format (
  version INTEGER NOT NULL PRIMARY KEY
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- Last, since it says that all the above is there.
INSERT IGNORE INTO etx_format (version) VALUES (1);
