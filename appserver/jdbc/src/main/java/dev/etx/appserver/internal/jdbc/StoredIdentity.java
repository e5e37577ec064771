package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.jdbc.dialect.DurabilityMode;
import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A database's own id, and its notes of the others' ids, through one connection. */
final class StoredIdentity {
  private static final String OWN = "id";
  private static final String OF_OTHER = "id:";

  private final DatabaseSession session;
  private final DatabaseSettings settings;
  private final ClusterLayout layout;
  private final StoredLayout stored;
  private final DatabaseIdentities identities;
  private final ClusterNotes notes;
  private final String name;

  StoredIdentity(
      DatabaseSession session,
      DatabaseSettings settings,
      ClusterLayout layout,
      DatabaseIdentities identities) {
    this.session = session;
    this.settings = settings;
    this.layout = layout;
    this.stored = new StoredLayout(session.dialect(), settings, layout);
    this.identities = identities;
    this.notes = session.notes();
    this.name = settings.name();
  }

  /** Refuses a database that is already known to be the wrong one, before anything is written. */
  void verify() throws SQLException {
    if (session.dialect().isInMemory()) {
      return;
    }
    // Taken first: another server may give this database its id, and tell the others, meanwhile.
    Map<String, String> expected = identities.expectedOf(name);
    Optional<String> before = identities.id(name);
    String id = idOrItsStart();
    if (before.isPresent() && !before.get().equals(id)) {
      identities.expect(name, Map.of());
      if (settings.durability() != DurabilityMode.WAIVED) {
        throw new DatabaseSetupException(
            settings,
            "is not the database that this server has been using: " + describe(id),
            "Make its URL lead to that one again. If it was replaced on purpose, restart the server.");
      }
    }
    Optional<String> objector = DatabaseIdentities.objector(expected, id);
    if (objector.isPresent()) {
      throw refusal(settings, layout, objector.get(), id);
    }
  }

  /**
   * Gives the database an id if it has none, and exchanges ids with the others. It comes before the
   * layout is stored, so that what is stored there without an id is known to be older than ids.
   */
  void exchange() throws SQLException {
    if (!session.dialect().isInMemory()) {
      String id = idOrItsStart();
      if (id.endsWith("-") && !layout.established()) {
        notes.putIfAbsent(OWN, id + UUID.randomUUID());
        session.dialect().sync();
        id = notes.get(OWN);
      }
      identities.accept(name, id);
    }
    List<String> listed = stored.databases();
    Map<String, String> noted = notes.read(OF_OTHER);
    Map<String, String> expected = new TreeMap<>();
    for (String other : layout.databases()) {
      if (!other.equals(name)) {
        expected.put(
            other, listed.contains(other) ? orFirstNote(noted.get(other)) : DatabaseIdentities.ANY);
      }
    }
    identities.expect(name, expected);
    if (!layout.established()) {
      expected.putAll(identities.newsFor(name));
      for (var note : expected.entrySet()) {
        notes.replace(
            OF_OTHER + note.getKey(), noted.getOrDefault(note.getKey(), ""), note.getValue());
      }
      identities.expect(name, expected);
    }
  }

  /** Work that was done before there were ids may have left receipts in any listed database. */
  private String orFirstNote(@Nullable String note) throws SQLException {
    if (note != null) {
      return note;
    }
    boolean worked =
        session.receipts().any()
            || session.dialect().prepared().stream()
                .anyMatch(
                    branch -> session.names().read(branch) instanceof BranchNames.Reading.Ours);
    return worked ? DatabaseIdentities.USED : DatabaseIdentities.ANY;
  }

  private String idOrItsStart() throws SQLException {
    try {
      // In this order, since a server that makes both stores the id first.
      boolean used = stored.exists();
      String id = notes.get(OWN);
      return !id.isEmpty() ? id : used ? DatabaseIdentities.USED : DatabaseIdentities.FRESH;
    } catch (SQLException e) {
      if (SqlErrors.isMissingTable(e)) {
        return DatabaseIdentities.FRESH;
      }
      if (SqlErrors.isDenied(e)) {
        // That check names the missing right.
        new SchemaInitializer(session.dialect(), settings).ensure();
      }
      throw e;
    }
  }

  static DatabaseSetupException refusal(
      DatabaseSettings settings, ClusterLayout layout, String objector, String id) {
    return new DatabaseSetupException(
        settings,
        "is not the one that database %s knows as %s: %s"
            .formatted(objector, settings.name(), describe(id)),
        ("Correct the URL of %s, or that of %s. If %1$s is lost for good, its branches in doubt may end split; to accept the new one,"
                + " stop every server and run in every other database: DELETE FROM etx_database WHERE cluster = '%s' AND database_name = '%1$s';")
            .formatted(settings.name(), objector, layout.cluster().replace("'", "''")));
  }

  private static String describe(String id) {
    return id.equals(DatabaseIdentities.FRESH)
        ? "this cluster has never used it"
        : "it is empty, foreign or restored from an old backup";
  }
}
