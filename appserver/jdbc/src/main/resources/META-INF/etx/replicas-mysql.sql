-- Where replicas with no list meet on MySQL, in the home. Running this again changes nothing.

CREATE TABLE IF NOT EXISTS etx_replica (
  cluster VARCHAR(255) NOT NULL,
  incarnation VARCHAR(16) NOT NULL,
  -- The format of this row and of its replica's messages: 1.
  version INTEGER NOT NULL,
  name VARCHAR(128) NOT NULL,
  -- 1 if the replica's idle sessions bear its mark.
  marked INTEGER NOT NULL,
  -- For each request that has been running for a while, a space and its id's last 16 hex digits.
  running VARCHAR(4000) NOT NULL,
  beat_at DATETIME(6) NOT NULL,
  PRIMARY KEY (cluster, incarnation)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;

-- Last, since it says that the above is there.
CREATE TABLE IF NOT EXISTS etx_message (
  cluster VARCHAR(255) NOT NULL,
  incarnation VARCHAR(16) NOT NULL,
  sender VARCHAR(16) NOT NULL,
  sent_number BIGINT NOT NULL,
  note LONGBLOB NOT NULL,
  PRIMARY KEY (cluster, incarnation, sender, sent_number)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;
