package dev.etx.test;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

@Entity
class Book {
  @Id String title;
  int copies;

  Book() {}

  Book(String title, int copies) {
    this.title = title;
    this.copies = copies;
  }
}
