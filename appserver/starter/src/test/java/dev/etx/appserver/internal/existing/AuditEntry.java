package dev.etx.appserver.internal.existing;

import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;

/** Hibernate takes its ids on a connection and in a transaction of their own. */
@Entity
class AuditEntry {
  @Id
  @GeneratedValue(strategy = GenerationType.TABLE)
  Long id;

  String what;

  AuditEntry() {}

  AuditEntry(String what) {
    this.what = what;
  }
}
