package dev.etx.examples.travel.flights;

import jakarta.persistence.LockModeType;
import java.util.Optional;
import org.springframework.data.jpa.repository.Lock;
import org.springframework.data.repository.Repository;

/** The airline's flights. */
public interface Flights extends Repository<Flight, String> {
  @Lock(LockModeType.PESSIMISTIC_WRITE)
  Optional<Flight> findByCode(String code);
}
