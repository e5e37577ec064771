package dev.etx.dbserver;

import dev.etx.dbserver.internal.DbServerCommand;

/** Runs an H2 server that is safe to commit to. {@code --help} lists the options. */
public final class DbServer {
  private DbServer() {}

  public static void main(String[] args) {
    System.exit(DbServerCommand.execute(args));
  }
}
