package dev.etx.appserver.internal.watch.report;

import java.util.List;

/**
 * Every member's own account of itself. They are of slightly different moments.
 *
 * @param observer the member that asked
 * @param members those that answered, by name
 * @param silent the names of those that did not
 */
public record ClusterReport(String observer, List<MemberReport> members, List<String> silent) {}
