CREATE TABLE hotel (
  code VARCHAR(16) PRIMARY KEY,
  free_rooms INTEGER NOT NULL CHECK (free_rooms >= 0)
);

CREATE TABLE stay (
  trip UUID PRIMARY KEY,
  hotel VARCHAR(16) NOT NULL REFERENCES hotel (code),
  guest VARCHAR(255) NOT NULL
);

INSERT INTO hotel (code, free_rooms) VALUES ('harbour', 300), ('attic', 1);
