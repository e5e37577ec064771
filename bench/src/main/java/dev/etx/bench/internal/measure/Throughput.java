package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.arena.Arena;
import dev.etx.bench.internal.arena.Load;
import dev.etx.bench.internal.report.Panel;
import dev.etx.bench.internal.report.Report;
import dev.etx.bench.internal.report.Samples;
import dev.etx.bench.internal.server.Rival;
import java.util.List;

/** Many clients at once. */
record Throughput(Arena arena, Plan plan, Report report) {
  private static final int CLIENTS = 16;

  /** Below what any rival can do, so that the tail shows pauses and not a queue. */
  private static final int OPEN_LOOP_RATE = 200;

  void compare() {
    Rounds rounds = interleave(Series.SHORT, Load.closed(CLIENTS, plan.slice()));
    for (Series series : Series.SHORT) {
      Panel panel =
          series.workload().toWest()
              ? Panel.TWO_DATABASES_THROUGHPUT
              : Panel.ONE_DATABASE_THROUGHPUT;
      String name = series.name() + "_per_second";
      report.add(panel, series.rival().title(), name, rounds.perSecond(series));
    }
    report.add(
        Panel.HEADLINE,
        "Throughput, one database: Etx / key table",
        "one_db_throughput_ratio",
        rounds
            .perSecond(Series.inOne(Rival.ETX))
            .over(rounds.perSecond(Series.inOne(Rival.KEY_TABLE))));
    report.add(
        Panel.HEADLINE,
        "Throughput, two databases: Etx / Atomikos",
        "two_db_throughput_ratio",
        rounds
            .perSecond(Series.inTwo(Rival.ETX))
            .over(rounds.perSecond(Series.inTwo(Rival.ATOMIKOS))));
  }

  void tail() {
    Rounds rounds = interleave(Series.SHORT, Load.open(OPEN_LOOP_RATE, plan.slice()));
    for (Series series : Series.SHORT) {
      String where = series.workload().toWest() ? ", two databases" : ", one database";
      Samples tail = rounds.of(series, run -> run.millis(99));
      report.add(Panel.TAIL, series.rival().title() + where, series.name() + "_p99_ms", tail);
    }
    report.add(
        Panel.CONDITIONS,
        "The open loop's requests a second",
        "open_loop_per_second",
        Samples.of(OPEN_LOOP_RATE));
  }

  /** Each change stays for the lines after it, but for the clients. Leaves a server down. */
  void scale() {
    scaled("16 clients", "base", CLIENTS);
    scaled("160 clients", "10x_clients", 10 * CLIENTS);
    Samples receipts = Samples.of((double) arena.books(Rival.ETX).multiplyReceiptsByTen());
    report.add(Panel.CONDITIONS, "Ten times the receipts", "scale_receipts", receipts);
    scaled("16 clients, 10 times the receipts", "10x_receipts", CLIENTS);
    arena.victim().process().kill();
    scaled("The same with one member down", "member_down", CLIENTS);
  }

  private void scaled(String label, String name, int clients) {
    Series etx = Series.inTwo(Rival.ETX);
    Samples rate = interleave(List.of(etx), Load.closed(clients, plan.slice())).perSecond(etx);
    report.add(Panel.SCALE, label, "scale_" + name + "_per_second", rate);
  }

  private Rounds interleave(List<Series> all, Load load) {
    return Rounds.interleave(all, plan.rounds(), series -> series.run(arena, load));
  }
}
