package dev.etx.appserver.internal.jdbc;

import org.junit.jupiter.api.Tag;

@Tag("full")
class DerbyTest extends PortableContract {
  @Override
  String url(String database) {
    return "jdbc:derby:memory:" + database + ";create=true";
  }
}
