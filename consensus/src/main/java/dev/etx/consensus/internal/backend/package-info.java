/** Joins the consensus and its transport to a server. */
@NullMarked
package dev.etx.consensus.internal.backend;

import org.jspecify.annotations.NullMarked;
