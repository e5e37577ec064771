package dev.etx.examples.travel;

import dev.etx.examples.travel.flights.Flight;
import dev.etx.examples.travel.flights.Flights;
import dev.etx.examples.travel.flights.Ticket;
import dev.etx.examples.travel.flights.Tickets;
import dev.etx.examples.travel.hotels.Hotel;
import dev.etx.examples.travel.hotels.Hotels;
import dev.etx.examples.travel.hotels.Stay;
import dev.etx.examples.travel.hotels.Stays;
import java.util.UUID;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.server.ResponseStatusException;

/** An ordinary transactional service, whose repositories happen to use two databases. */
@Service
class Agency {
  private final Flights flights;
  private final Tickets tickets;
  private final Hotels hotels;
  private final Stays stays;

  Agency(Flights flights, Tickets tickets, Hotels hotels, Stays stays) {
    this.flights = flights;
    this.tickets = tickets;
    this.hotels = hotels;
    this.stays = stays;
  }

  @Transactional
  Trip book(String traveller, String flightCode, String hotelCode) {
    UUID id = UUID.randomUUID();
    Flight flight =
        flights.findByCode(flightCode).orElseThrow(() -> unknown("flight " + flightCode));
    tickets.save(flight.sellSeat(id, traveller).orElseThrow(() -> full(flightCode)));
    Hotel hotel = hotels.findByCode(hotelCode).orElseThrow(() -> unknown("hotel " + hotelCode));
    stays.save(hotel.letRoom(id, traveller).orElseThrow(() -> full(hotelCode)));
    return new Trip(id, traveller, flightCode, hotelCode);
  }

  @Transactional(readOnly = true)
  Trip find(UUID id) {
    Ticket ticket = tickets.findById(id).orElseThrow(() -> unknown("trip " + id));
    Stay stay = stays.findById(id).orElseThrow(() -> unknown("trip " + id));
    return new Trip(id, ticket.traveller(), ticket.flight(), stay.hotel());
  }

  private static ResponseStatusException unknown(String what) {
    return new ResponseStatusException(HttpStatus.NOT_FOUND, "There is no " + what + ".");
  }

  private static ResponseStatusException full(String code) {
    return new ResponseStatusException(HttpStatus.CONFLICT, code + " is fully booked.");
  }
}
