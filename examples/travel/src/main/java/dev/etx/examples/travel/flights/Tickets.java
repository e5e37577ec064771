package dev.etx.examples.travel.flights;

import java.util.UUID;
import org.springframework.data.repository.CrudRepository;

/** Tickets by trip. */
public interface Tickets extends CrudRepository<Ticket, UUID> {}
