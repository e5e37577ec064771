package dev.etx.bench.internal.server;

import java.util.stream.Collectors;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.context.annotation.ImportCandidates;
import org.springframework.context.annotation.Import;

/**
 * A server process. It runs a Spring Boot application of its own for each rival, so that all of
 * them meet the same compiled Tomcat, Spring and driver.
 */
@EnableAutoConfiguration
@Import({TransferController.class, TransferSql.class, Stopwatch.class})
public class RivalServer {
  /** Takes a rival's name and its properties file, for each rival. */
  public static void main(String[] args) {
    for (int i = 0; i < args.length; i += 2) {
      Rival rival = Rival.valueOf(args[i]);
      new SpringApplicationBuilder(RivalServer.class, rival.configuration())
          .properties(
              "bench.rival=" + rival,
              "spring.config.location=file:" + args[i + 1],
              "spring.autoconfigure.exclude=" + (rival.isEtx() ? "" : etxAutoConfigurations()))
          .run();
    }
  }

  private static String etxAutoConfigurations() {
    return ImportCandidates.load(AutoConfiguration.class, null).getCandidates().stream()
        .filter(name -> name.startsWith("dev.etx."))
        .collect(Collectors.joining(","));
  }
}
