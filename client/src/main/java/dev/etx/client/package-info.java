/** The Java SDK. Start at {@link dev.etx.client.EtxClient}. */
@NullMarked
package dev.etx.client;

import org.jspecify.annotations.NullMarked;
