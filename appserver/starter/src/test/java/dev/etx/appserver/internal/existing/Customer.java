package dev.etx.appserver.internal.existing;

import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.List;

@Entity
class Customer {
  @Id Integer id;

  @Column(unique = true)
  String name;

  String password;
  @Version Integer version;

  @ElementCollection List<String> tags = new ArrayList<>();

  Customer() {}

  Customer(int id, String name) {
    this.id = id;
    this.name = name;
    this.password = "secret";
  }

  public void setName(String name) {
    this.name = name;
  }
}
