package dev.etx.examples.travel.hotels;

import java.util.UUID;
import org.springframework.data.repository.CrudRepository;

/** Stays by trip. */
public interface Stays extends CrudRepository<Stay, UUID> {}
