package dev.etx.examples.travel.flights;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.Optional;
import java.util.UUID;

/** A flight and the seats left on it. */
@Entity
public class Flight {
  @Id private String code = "";

  @Column(name = "free_seats")
  private int freeSeats;

  /** Empty if the flight is full. */
  public Optional<Ticket> sellSeat(UUID trip, String traveller) {
    if (freeSeats == 0) {
      return Optional.empty();
    }
    freeSeats--;
    return Optional.of(new Ticket(trip, code, traveller));
  }
}
