package dev.etx.verification.internal.spec;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;

@Tag("full")
class PlantedSpecFaultsTest {

  @TestFactory
  List<DynamicTest> modelsCatchEachPlantedFault() {
    ExecutorService pool = Executors.newFixedThreadPool(2);
    List<DynamicTest> tests =
        Stream.of(Plant.values())
            .map(plant -> caught(plant, pool.submit(() -> check(plant))))
            .toList();
    pool.shutdown();
    return tests;
  }

  private static DynamicTest caught(Plant plant, Future<TlcOutput> run) {
    return DynamicTest.dynamicTest(
        plant.name(), () -> assertThat(run.get().violation()).contains(plant.violated));
  }

  private static TlcOutput check(Plant plant) throws Exception {
    SpecFiles specs = plant.specs();
    SpecModel model =
        Stream.of("small", "large")
            .flatMap(set -> specs.models(set).stream())
            .filter(candidate -> candidate.name().equals(plant.model))
            .findAny()
            .orElseThrow();
    return new TlcRunner(1, Duration.ofMinutes(10), true)
        .run(specs.modules(), model.module(), model.configuration());
  }
}
