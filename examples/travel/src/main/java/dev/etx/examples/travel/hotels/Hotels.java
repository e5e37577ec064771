package dev.etx.examples.travel.hotels;

import jakarta.persistence.LockModeType;
import java.util.Optional;
import org.springframework.data.jpa.repository.Lock;
import org.springframework.data.repository.Repository;

/** The hotels that the agency sells. */
public interface Hotels extends Repository<Hotel, String> {
  @Lock(LockModeType.PESSIMISTIC_WRITE)
  Optional<Hotel> findByCode(String code);
}
