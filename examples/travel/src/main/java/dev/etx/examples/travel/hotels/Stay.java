package dev.etx.examples.travel.hotels;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One guest's room. */
@Entity
public class Stay {
  @Id private @Nullable UUID trip;
  private String hotel = "";
  private String guest = "";

  protected Stay() {}

  Stay(UUID trip, String hotel, String guest) {
    this.trip = trip;
    this.hotel = hotel;
    this.guest = guest;
  }

  public String guest() {
    return guest;
  }

  public String hotel() {
    return hotel;
  }
}
