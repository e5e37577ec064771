package dev.etx.consensus.internal.transport;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.consensus.internal.message.PeerMessage;

/** A message and the incarnation that sent it: the content of one frame. */
record MessageEnvelope(Incarnation from, PeerMessage message) {}
