package dev.etx.appserver.internal.transaction;

import static dev.etx.appserver.internal.boot.fixture.Servers.EAST;
import static dev.etx.appserver.internal.boot.fixture.Servers.WEST;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.appserver.internal.boot.fixture.Servers;
import java.util.List;

/** One application on PostgreSQL and H2 that this package's tests share. */
final class TwoDatabases {
  static final Application APP = Application.on(EAST, WEST).start().awaitReady();

  static {
    EAST.execute("CREATE TABLE strict (n INT UNIQUE DEFERRABLE INITIALLY DEFERRED)");
  }

  private TwoDatabases() {}

  static void markBoth(String name) {
    APP.mark(EAST, name);
    APP.mark(WEST, name);
  }

  static List<Integer> marksInBoth(String name) {
    return List.of(Servers.marks(EAST, name), Servers.marks(WEST, name));
  }

  /** Work that PostgreSQL accepts until it is asked to prepare or commit. */
  static void breakDeferredConstraint(Application app) {
    app.jdbc(EAST).sql("INSERT INTO strict VALUES (1), (1)").update();
  }

  static String setting(Application app, String name) {
    return app.jdbc(EAST).sql("SHOW " + name).query(String.class).single();
  }

  static void fail() {
    throw new ArithmeticException();
  }
}
