package dev.etx.examples.travel.flights;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One traveller's seat. */
@Entity
public class Ticket {
  @Id private @Nullable UUID trip;
  private String flight = "";
  private String traveller = "";

  protected Ticket() {}

  Ticket(UUID trip, String flight, String traveller) {
    this.trip = trip;
    this.flight = flight;
    this.traveller = traveller;
  }

  public String flight() {
    return flight;
  }

  public String traveller() {
    return traveller;
  }
}
