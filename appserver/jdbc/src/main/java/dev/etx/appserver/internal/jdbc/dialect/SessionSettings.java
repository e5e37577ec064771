package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What handlers change in one session, and the way back. A session returns to its pool as it came,
 * so each setting's first value is read once and kept.
 */
public final class SessionSettings {
  /** The setting that {@link Connection#setSchema} and {@link Connection#setCatalog} change. */
  public static final Change SCHEMA = new Change("default schema", false);

  /** A change that cannot be undone, so that the session has to be closed. */
  static final Change UNKNOWN = new Change("", false);

  private static final int MAX_NAMES = 100;

  /** A local change ends with its transaction. */
  public record Change(String name, boolean local) {}

  private final SettingSyntax syntax;
  private final SqlRunner sql;
  private final Map<String, @Nullable Object> firstValues = new HashMap<>();
  private final Set<String> changed = new LinkedHashSet<>();
  private final Map<String, @Nullable Object> beforeLocal = new LinkedHashMap<>();

  /** Those that the connection which is using the session has changed. */
  private final Set<String> ofThisUser = new LinkedHashSet<>();

  private boolean shared;
  private boolean spoilt;
  private int firstIsolation = -1;
  private int isolation = -1;
  private int firstNetworkTimeout = -1;

  SessionSettings(SettingSyntax syntax, SqlRunner sql) {
    this.syntax = syntax;
    this.sql = sql;
  }

  /**
   * From now on the session is a pooler's, and this connection's only during a transaction.
   *
   * @param level of isolation that transactions have by default, or negative for the database's
   */
  void share(int level) {
    shared = true;
    firstIsolation = level;
    isolation = level;
  }

  /** Whether nothing outlasts a transaction, so that every statement needs one. */
  public boolean areShared() {
    return shared;
  }

  /** Whether a commit now would leave a handler's changes to a pooler's other clients. */
  public boolean holdTransaction() {
    return shared && !changed.isEmpty();
  }

  /** Call before a statement that sets something. Parameters are by their JDBC index. */
  public void beforeStatement(String text, Map<Integer, Object> parameters) throws SQLException {
    for (Change change : syntax.changesIn(text, parameters)) {
      before(change);
    }
  }

  public void before(Change given) throws SQLException {
    String name = given.equals(SCHEMA) ? syntax.schemaSetting() : given.name();
    if (given.equals(UNKNOWN) || firstValues.size() >= MAX_NAMES) {
      spoilt = true;
      return;
    }
    if (!firstValues.containsKey(name)) {
      try {
        firstValues.put(name, syntax.read(sql, name));
      } catch (SQLException e) {
        if (SqlErrors.isTransient(e)) {
          throw e;
        }
        // If the name is no setting's, the handler's own statement will say so.
        spoilt = true;
        return;
      }
    }
    if (!given.local()) {
      changed.add(name);
      ofThisUser.add(name);
      beforeLocal.remove(name);
    } else if (!beforeLocal.containsKey(name)) {
      beforeLocal.put(
          name, changed.contains(name) ? syntax.read(sql, name) : firstValues.get(name));
    }
  }

  /**
   * Undoes the local changes, inside a transaction that goes on.
   *
   * @return whether there were any
   */
  public boolean undoLocal() throws SQLException {
    List<String> names = new ArrayList<>(beforeLocal.keySet());
    for (int i = names.size() - 1; i >= 0; i--) {
      syntax.write(sql, new Change(names.get(i), true), beforeLocal.get(names.get(i)));
    }
    forgetLocal();
    return !names.isEmpty();
  }

  /** Undoes the changes of the session's present user, and returns them for {@link #bringBack}. */
  public Map<String, @Nullable Object> setAside() throws SQLException {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    for (String name : ofThisUser) {
      values.put(name, syntax.read(sql, name));
      syntax.write(sql, new Change(name, false), firstValues.get(name));
    }
    ofThisUser.clear();
    return values;
  }

  public void bringBack(Map<String, @Nullable Object> values) throws SQLException {
    for (Map.Entry<String, @Nullable Object> setting : values.entrySet()) {
      syntax.write(sql, new Change(setting.getKey(), false), setting.getValue());
      ofThisUser.add(setting.getKey());
    }
  }

  /**
   * Leaves the present user's changes to the next, but for the schema if asked.
   *
   * @return whether anything was undone
   */
  public boolean passOn(boolean butSchema) throws SQLException {
    String schema = syntax.schemaSetting();
    boolean undo = butSchema && ofThisUser.contains(schema);
    if (undo) {
      syntax.write(sql, new Change(schema, false), firstValues.get(schema));
    }
    ofThisUser.clear();
    return undo;
  }

  /** The database has undone the local changes. */
  public void forgetLocal() {
    beforeLocal.clear();
  }

  /** The isolation level with which the session leaves its pool. */
  public int defaultIsolation() throws SQLException {
    if (firstIsolation < 0) {
      firstIsolation = sql.connection().getTransactionIsolation();
      isolation = firstIsolation;
    }
    return firstIsolation;
  }

  public int isolation() throws SQLException {
    defaultIsolation();
    return isolation;
  }

  /** Only between transactions: H2 would commit, and MariaDB would wait for the next. */
  public void setIsolation(int level) throws SQLException {
    if (level != isolation()) {
      if (!shared) {
        sql.connection().setTransactionIsolation(level);
      }
      isolation = level;
    }
  }

  public void setNetworkTimeout(int millis) throws SQLException {
    if (firstNetworkTimeout < 0) {
      firstNetworkTimeout = sql.connection().getNetworkTimeout();
    }
    sql.connection().setNetworkTimeout(Runnable::run, millis);
  }

  /** Takes the names whose first values were only a transaction's, and resets those. */
  void undoChanges(Set<String> local) throws SQLException {
    List<String> names = new ArrayList<>(changed);
    forgetChanges();
    for (int i = names.size() - 1; i >= 0; i--) {
      String name = names.get(i);
      syntax.write(
          sql, new Change(name, false), local.contains(name) ? null : firstValues.get(name));
    }
  }

  void forgetChanges() {
    changed.clear();
    ofThisUser.clear();
  }

  /**
   * Undoes every change, between transactions.
   *
   * @return false if that cannot be done
   */
  public boolean restore() throws SQLException {
    if (spoilt) {
      return false;
    }
    forgetLocal();
    undoChanges(Set.of());
    if (isolation != firstIsolation) {
      setIsolation(firstIsolation);
    }
    if (firstNetworkTimeout >= 0) {
      sql.connection().setNetworkTimeout(Runnable::run, firstNetworkTimeout);
      firstNetworkTimeout = -1;
    }
    return true;
  }
}
