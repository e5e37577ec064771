package dev.etx.examples.travel.hotels;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.Optional;
import java.util.UUID;

/** A hotel and the rooms left in it. */
@Entity
public class Hotel {
  @Id private String code = "";

  @Column(name = "free_rooms")
  private int freeRooms;

  /** Empty if the hotel is full. */
  public Optional<Stay> letRoom(UUID trip, String guest) {
    if (freeRooms == 0) {
      return Optional.empty();
    }
    freeRooms--;
    return Optional.of(new Stay(trip, code, guest));
  }
}
