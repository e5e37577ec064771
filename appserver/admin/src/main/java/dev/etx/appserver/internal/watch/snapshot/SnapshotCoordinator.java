package dev.etx.appserver.internal.watch.snapshot;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.watch.note.NoteExchange;
import dev.etx.appserver.internal.watch.note.NoteTopic;
import dev.etx.appserver.internal.watch.note.PeerDirectory;
import dev.etx.appserver.internal.watch.note.PeerSurvey;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot.Channel;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot.Missing;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * Takes a snapshot: has every member record its state, lets the channels drain, and collects the
 * parts. Two members that start at once choose the same colour and share one cut.
 */
public final class SnapshotCoordinator {
  /** Longer than a heartbeat's period, which is the longest that a lazy message waits. */
  public static final long DRAIN_MILLIS = 300;

  private static final long ANSWER_MILLIS = 1500;

  private final SnapshotParticipant cuts;
  private final PeerDirectory directory;
  private final Scheduler scheduler;
  private final PeerSurvey<Boolean> marks;
  private final PeerSurvey<Optional<SnapshotPart>> parts;
  private boolean underWay;

  public SnapshotCoordinator(
      SnapshotParticipant cuts, PeerDirectory directory, NoteExchange notes, Scheduler scheduler) {
    this.cuts = cuts;
    this.directory = directory;
    this.scheduler = scheduler;
    marks = new PeerSurvey<>(notes, NoteTopic.MARK, scheduler, in -> true);
    parts =
        new PeerSurvey<>(
            notes,
            NoteTopic.COLLECT,
            scheduler,
            in -> in.flag() ? Optional.of(SnapshotPart.read(in)) : Optional.empty());
    notes.serve(NoteTopic.MARK, (colour, out) -> cuts.reach(colour));
    notes.serve(
        NoteTopic.COLLECT,
        (colour, out) ->
            cuts.part(colour)
                .ifPresentOrElse(part -> part.write(out.flag(true)), () -> out.flag(false)));
  }

  public boolean isUnderWay() {
    return underWay;
  }

  public void take(Consumer<ClusterSnapshot> done) {
    underWay = true;
    long colour = cuts.colour() + 1;
    cuts.reach(colour);
    List<Incarnation> asked = directory.reachable();
    Map<String, String> excuses = new TreeMap<>();
    directory
        .names()
        .forEach(name -> excuses.put(name, "it is out of touch with " + directory.member()));
    excuse(asked, "it did not answer in time", excuses);
    marks.ask(
        asked,
        colour,
        ANSWER_MILLIS,
        marked ->
            scheduler.after(DRAIN_MILLIS, () -> collect(colour, marked.keySet(), excuses, done)));
  }

  private void collect(
      long colour,
      Set<Incarnation> marked,
      Map<String, String> excuses,
      Consumer<ClusterSnapshot> done) {
    parts.ask(
        marked,
        colour,
        ANSWER_MILLIS,
        answers -> {
          underWay = false;
          excuse(
              answers.keySet(), "a later snapshot overtook this one there; take another", excuses);
          Map<String, SnapshotPart> byName = new TreeMap<>();
          answers.values().stream()
              .flatMap(Optional::stream)
              .forEach(part -> byName.putIfAbsent(part.member(), part));
          excuses.keySet().removeAll(byName.keySet());
          done.accept(assemble(colour, byName.values(), excuses));
        });
  }

  private void excuse(Collection<Incarnation> servers, String excuse, Map<String, String> excuses) {
    Map<Incarnation, String> names = directory.detector().members();
    servers.stream().filter(names::containsKey).forEach(one -> excuses.put(names.get(one), excuse));
  }

  private ClusterSnapshot assemble(
      long colour, Collection<SnapshotPart> all, Map<String, String> excuses) {
    List<Channel> channels = new ArrayList<>();
    for (SnapshotPart from : all) {
      all.stream()
          .filter(to -> !to.member().equals(from.member()))
          .forEach(to -> channels.add(from.channelTo(to)));
    }
    return new ClusterSnapshot(
        colour,
        directory.member(),
        all.stream().map(SnapshotPart::state).toList(),
        channels,
        excuses.entrySet().stream()
            .map(each -> new Missing(each.getKey(), each.getValue()))
            .toList());
  }
}
