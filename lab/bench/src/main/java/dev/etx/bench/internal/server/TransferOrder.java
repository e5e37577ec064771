package dev.etx.bench.internal.server;

/**
 * A transfer of one cent.
 *
 * @param from an account in east
 * @param toWest whether the account {@code to} is in west
 * @param historyRows how much of the account history to add up first
 */
record TransferOrder(String reference, int from, int to, boolean toWest, int historyRows) {}
