-- Where replicas with no list meet on any other database. See schema-portable.sql for the types.

CREATE TABLE etx_replica (
  cluster ${text(255)} NOT NULL,
  incarnation ${text(16)} NOT NULL,
  -- The format of this row and of its replica's messages: 1.
  version INTEGER NOT NULL,
  name ${text(128)} NOT NULL,
  -- 1 if the replica's idle sessions bear its mark.
  marked INTEGER NOT NULL,
  -- For each request that has been running for a while, a space and its id's last 16 hex digits.
  running ${text(4000)} NOT NULL,
  beat_at ${timestamp} NOT NULL,
  PRIMARY KEY (cluster, incarnation)
);

-- Last, since it says that the above is there.
CREATE TABLE etx_message (
  cluster ${text(255)} NOT NULL,
  incarnation ${text(16)} NOT NULL,
  sender ${text(16)} NOT NULL,
  sent_number ${bigint} NOT NULL,
  note ${blob} NOT NULL,
  PRIMARY KEY (cluster, incarnation, sender, sent_number)
);
