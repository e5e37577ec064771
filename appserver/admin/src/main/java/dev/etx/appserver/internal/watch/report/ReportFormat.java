package dev.etx.appserver.internal.watch.report;

import dev.etx.appserver.internal.watch.note.NoteReader;
import dev.etx.appserver.internal.watch.note.NoteWriter;
import dev.etx.appserver.internal.watch.report.MemberReport.Belief;
import dev.etx.appserver.internal.watch.report.MemberReport.InDoubt;
import dev.etx.appserver.internal.watch.report.MemberReport.InFlight;
import dev.etx.appserver.internal.watch.report.MemberReport.Peer;
import dev.etx.appserver.internal.watch.report.MemberReport.Phase;
import dev.etx.appserver.internal.watch.report.MemberReport.Sample;
import java.util.LinkedHashMap;
import java.util.Map;

/** A report in a note: its parts in the order in which the records declare them. */
public final class ReportFormat {
  private ReportFormat() {}

  public static void write(MemberReport report, NoteWriter out) {
    out.text(report.member()).incarnation(report.incarnation());
    out.number(report.clockMillis()).number(report.uptimeMillis());
    out.flag(report.ready()).flag(report.majority()).flag(report.recording());
    out.list(
        report.peers(),
        peer -> out.text(peer.member()).incarnation(peer.incarnation()).choice(peer.belief()));
    out.list(report.databases().entrySet(), up -> out.text(up.getKey()).flag(up.getValue()));
    out.number(report.openRegisters()).number(report.openAttempts());
    out.list(
        report.attempts(),
        open ->
            out.attempt(open.attempt())
                .text(open.key())
                .choice(open.phase())
                .number(open.ageMillis()));
    out.number(report.branchesInDoubt());
    out.list(
        report.inDoubt(),
        branch -> out.text(branch.database()).attempt(branch.attempt()).number(branch.ageMillis()));
    write(report.totals(), out.number(report.finishedByHand()));
    out.list(report.history(), sample -> write(sample.totals(), out.number(sample.ageMillis())));
  }

  public static MemberReport read(NoteReader in) {
    return new MemberReport(
        in.text(),
        in.incarnation(),
        in.number(),
        in.number(),
        in.flag(),
        in.flag(),
        in.flag(),
        in.list(() -> new Peer(in.text(), in.incarnationOrNull(), in.choice(Belief.values()))),
        databases(in),
        in.size(),
        in.size(),
        in.list(
            () ->
                new InFlight(
                    in.attempt(), in.textOrNull(), in.choice(Phase.values()), in.number())),
        in.size(),
        in.list(() -> new InDoubt(in.text(), in.attempt(), in.number())),
        in.count(),
        totals(in),
        in.list(() -> new Sample(in.number(), totals(in))));
  }

  private static void write(RequestTotals totals, NoteWriter out) {
    out.list(totals.requests().values(), out::number).list(totals.latency(), out::number);
  }

  private static RequestTotals totals(NoteReader in) {
    return RequestTotals.of(in.list(in::count), in.list(in::count));
  }

  private static Map<String, Boolean> databases(NoteReader in) {
    Map<String, Boolean> databases = new LinkedHashMap<>();
    in.list(() -> Map.entry(in.text(), in.flag()))
        .forEach(up -> databases.put(up.getKey(), up.getValue()));
    return databases;
  }
}
