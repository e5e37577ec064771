-- The postgres image runs this once, as its superuser, in the database of a new volume.
-- The login etx takes over the superuser's password, and owns that database and nothing else.
DO $$
BEGIN
  EXECUTE format('CREATE ROLE etx LOGIN PASSWORD %L',
    (SELECT rolpassword FROM pg_authid WHERE rolname = current_user));
  EXECUTE format('ALTER DATABASE %I OWNER TO etx', current_database());
END
$$;

-- The superuser can then log in only from inside the container.
ALTER ROLE CURRENT_USER PASSWORD NULL;
