package dev.etx.appserver.internal.transaction.jpa;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Version;

@Entity
class Note {
  @Id String id;
  String text;
  @Version Integer version;

  Note() {}

  Note(String id, String text) {
    this.id = id;
    this.text = text;
  }
}
