CREATE TABLE flight (
  code VARCHAR(16) PRIMARY KEY,
  free_seats INTEGER NOT NULL CHECK (free_seats >= 0)
);

CREATE TABLE ticket (
  trip UUID PRIMARY KEY,
  flight VARCHAR(16) NOT NULL REFERENCES flight (code),
  traveller VARCHAR(255) NOT NULL
);

INSERT INTO flight (code, free_seats) VALUES ('GVA-SFO', 300), ('GVA-JFK', 200);
