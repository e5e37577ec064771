package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;

/** Names a branch that is to be finished from another connection than its own. */
record BranchAddress(Attempt attempt, String database) {}
