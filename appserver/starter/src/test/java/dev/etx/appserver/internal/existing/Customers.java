package dev.etx.appserver.internal.existing;

import java.util.List;
import org.springframework.data.jpa.repository.JpaRepository;

interface Customers extends JpaRepository<Customer, Integer> {
  List<Customer> findByName(String name);
}
