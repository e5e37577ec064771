package dev.etx.examples.travel;

import java.util.UUID;

/** A ticket and a stay that were booked together. */
record Trip(UUID id, String traveller, String flight, String hotel) {}
