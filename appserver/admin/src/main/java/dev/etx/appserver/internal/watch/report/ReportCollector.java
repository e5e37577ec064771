package dev.etx.appserver.internal.watch.report;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.watch.note.NoteExchange;
import dev.etx.appserver.internal.watch.note.NoteTopic;
import dev.etx.appserver.internal.watch.note.PeerDirectory;
import dev.etx.appserver.internal.watch.note.PeerSurvey;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Asks every member for its report, and gives this one's to whoever asks. */
public final class ReportCollector {
  public static final long TIMEOUT_MILLIS = 1000;

  private final PeerDirectory directory;
  private final PeerSurvey<MemberReport> survey;

  public ReportCollector(MemberReporter reporter, NoteExchange notes) {
    directory = reporter.directory();
    survey = new PeerSurvey<>(notes, NoteTopic.REPORT, reporter.scheduler(), ReportFormat::read);
    notes.serve(
        NoteTopic.REPORT, (history, out) -> ReportFormat.write(reporter.report(history == 1), out));
  }

  public void gather(boolean history, Consumer<ClusterReport> done) {
    survey.ask(
        directory.reachable(),
        history ? 1 : 0,
        TIMEOUT_MILLIS,
        answers -> done.accept(assemble(answers)));
  }

  /** Two live incarnations may bear one name, and then both are listed. */
  private ClusterReport assemble(Map<Incarnation, MemberReport> answers) {
    List<MemberReport> reports =
        answers.values().stream()
            .sorted(
                Comparator.comparing(MemberReport::member).thenComparing(MemberReport::incarnation))
            .toList();
    Set<String> silent = directory.names();
    reports.forEach(report -> silent.remove(report.member()));
    return new ClusterReport(directory.member(), reports, List.copyOf(silent));
  }
}
