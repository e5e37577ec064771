package dev.etx.examples.travel;

import dev.etx.ExactlyOnce;
import jakarta.validation.Valid;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Pattern;
import java.net.URI;
import java.util.UUID;
import org.springframework.http.ResponseEntity;
import org.springframework.security.access.prepost.PostAuthorize;
import org.springframework.security.access.prepost.PreAuthorize;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;

/** The agency's routes. {@code @ExactlyOnce} is the only mention of Etx in its code. */
@RestController
class TripController {
  private static final String CODE = "[A-Za-z0-9-]{1,16}";

  record Wish(
      @NotNull String traveller,
      @NotNull @Pattern(regexp = CODE) String flight,
      @NotNull @Pattern(regexp = CODE) String hotel) {}

  private final Agency agency;

  TripController(Agency agency) {
    this.agency = agency;
  }

  @ExactlyOnce
  @PreAuthorize("#wish.traveller() == authentication.name")
  @PostMapping("/trips")
  ResponseEntity<Trip> book(@Valid @RequestBody Wish wish) {
    Trip trip = agency.book(wish.traveller(), wish.flight(), wish.hotel());
    return ResponseEntity.created(URI.create("/trips/" + trip.id())).body(trip);
  }

  @PostAuthorize("returnObject.traveller() == authentication.name")
  @GetMapping("/trips/{id}")
  Trip trip(@PathVariable UUID id) {
    return agency.find(id);
  }
}
