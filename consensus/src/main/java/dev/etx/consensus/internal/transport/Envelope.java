package dev.etx.consensus.internal.transport;

import dev.etx.consensus.internal.message.Message;
import dev.etx.consensus.internal.register.Incarnation;

/** A message and the incarnation that sent it: the content of one frame. */
record Envelope(Incarnation from, Message message) {}
