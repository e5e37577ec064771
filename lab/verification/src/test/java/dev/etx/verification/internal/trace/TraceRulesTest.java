package dev.etx.verification.internal.trace;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Small traces, each accepted whole or rejected at its marked line. See {@link Script}. */
class TraceRulesTest {
  private static final String SENT =
      "a Start A; a Compute A both yes; a Prepare A east; a Prepare A west;";
  private static final String PREPARED = SENT + "a HearYes A east; a HearYes A west;";
  private static final String DECIDED = PREPARED + "a Propose A commit; a Learn A commit;";
  private static final String COMMITTING =
      DECIDED + "a Apply A east commit; a Apply A west commit;";
  private static final String SEALED = "b Seal A; c Seal A;";
  private static final String FENCED = "d Fence a east; d Fence a west;";
  private static final String BLANK = "d Read east none; d Read west none;";
  private static final String ONE_PHASE =
      "a Start A; a Compute A home yes; a CommitOnePhase A east; a FindCommitted A east;";
  private static final String RETRY = "b Start B; b Compute B home again; b CommitOnePhase B east;";

  private static final Map<String, String> SCRIPTS =
      Map.ofEntries(
          entry(
              "a killed owner's last commits are filled in",
              COMMITTING + "b FindCommitted A west; b FindCommitted A east; b Deliver yes"),
          entry(
              "a killed owner's last commits may never arrive",
              COMMITTING + SEALED + FENCED + BLANK + "d Settle A abort; d Apply A east abort"),
          entry(
              "a commit may land just before its fence",
              COMMITTING + FENCED + "d FindCommitted A east; d Settle A commit"),
          entry(
              "a prepare may land after a cleaner's rollback",
              SENT + "b Propose A abort; b Learn A abort; b Apply A west abort; a HearYes A west"),
          entry(
              "a key is free again after expiry",
              ONE_PHASE + "c Expire A east;" + RETRY + "b FindCommitted B east"),
          entry("a missing file explains nothing", "!b FindCommitted A east"),
          entry(
              "a read for a later attempt is not held up by an earlier one",
              "a Start A; a Compute A home yes; a Prepare A east; a HearYes A east;"
                  + "a Apply A east abort; a FindRolledBack A east;"
                  + "b Start B; b Compute B home again; b Prepare B east;"
                  + "d Fence b east; d Fence b west; d Fence c east; d Fence c west;"
                  + FENCED
                  + BLANK
                  + "d Settle B abort"),
          entry("a key commits once", ONE_PHASE + RETRY + "!b FindCommitted B east"),
          entry(
              "a reply waits for the last commit",
              COMMITTING + "a FindCommitted A east; !a Deliver yes"),
          entry("a reply is the committed answer", ONE_PHASE + "!a Deliver again"),
          entry("commit needs every yes", SENT + "a HearYes A east; !a Propose A commit"),
          entry("a yes counts once", SENT + "a HearYes A east; !a HearYes A east"),
          entry("only the owner proposes commit", PREPARED + "!b Propose A commit"),
          entry("a register has one value", DECIDED + "b Propose A abort; !b Learn A abort"),
          entry("a register's value was written", PREPARED + "!b Learn A abort"),
          entry("a sealed register stays closed", DECIDED + SEALED + "!b Learn A commit"),
          entry("commit waits for the register", PREPARED + "!a Apply A east commit"),
          entry(
              "an owner that proposed commit cannot roll back by itself",
              PREPARED + "a Propose A commit; !a Apply A east abort"),
          entry(
              "a fenced server commits nothing",
              DECIDED + FENCED + "a Apply A east commit; !a FindCommitted A east"),
          entry("settling needs a fence", DECIDED + SEALED + BLANK + "!d Settle A abort"),
          entry(
              "settling needs the fence in every database",
              DECIDED + SEALED + "d Fence a east;" + BLANK + "!d Settle A abort"),
          entry(
              "settling reads after it has stopped the voters",
              DECIDED + SEALED + BLANK + FENCED + "!d Settle A abort"),
          entry(
              "settling reads every database",
              DECIDED + SEALED + FENCED + "d Read east none; !d Settle A abort"),
          entry(
              "a voter does not seal over its own commit",
              COMMITTING + "a Seal A;" + SEALED + BLANK + "!d Settle A abort"),
          entry(
              "a receipt outlives every branch in doubt",
              DECIDED + "a Apply A east commit; a FindCommitted A east; !c Expire A east"));

  @TestFactory
  Stream<DynamicTest> rules(@TempDir Path root) throws Exception {
    Map<String, List<String>> marked = new TreeMap<>();
    List<Path> folders = new ArrayList<>();
    for (Map.Entry<String, String> script : SCRIPTS.entrySet()) {
      Path folder = root.resolve(script.getKey());
      folders.add(folder);
      marked.put(script.getKey(), Script.write(folder, script.getValue()));
    }

    List<TraceRejection> rejections = TraceCheck.of(folders, Duration.ofMinutes(5)).rejections();

    return marked.keySet().stream()
        .map(
            rule ->
                dynamicTest(
                    rule,
                    () ->
                        assertThat(rejections)
                            .filteredOn(found -> found.file().startsWith(root.resolve(rule)))
                            .extracting(found -> found.file() + ":" + found.line())
                            .isEqualTo(marked.get(rule))));
  }
}
