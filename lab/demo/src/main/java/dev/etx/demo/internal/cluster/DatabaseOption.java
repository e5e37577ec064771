package dev.etx.demo.internal.cluster;

import dev.etx.testbed.internal.database.DatabaseKind;

/** The values of {@code --database}. */
public enum DatabaseOption {
  H2(DatabaseKind.H2, "H2"),
  POSTGRESQL(DatabaseKind.POSTGRESQL, "PostgreSQL"),
  MARIADB(DatabaseKind.MARIADB, "MariaDB");

  public static final String HELP = "h2 (the default), postgresql or mariadb.";

  private final DatabaseKind kind;
  private final String product;

  DatabaseOption(DatabaseKind kind, String product) {
    this.kind = kind;
    this.product = product;
  }

  public DatabaseKind kind() {
    return kind;
  }

  public String product() {
    return product;
  }
}
