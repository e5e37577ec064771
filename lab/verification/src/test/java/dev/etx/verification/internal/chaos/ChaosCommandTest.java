package dev.etx.verification.internal.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class ChaosCommandTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --database=oracle    | use h2, postgresql or mariadb
          --west=stock_h2      | use h2, postgresql or mariadb
          --seconds=0          | --seconds must be 1 or more
          --seconds=2000000000 | lower --seconds or --rate
          --servers=2          | --servers must be 3, 5 or 7
          --clients=0          | --clients must be from 1 to 64
          --rate=0             | --rate must be 1 or more
          --fault=meteor       | kill-database
          --registers=zk       | use consensus, etcd or replicas
          --fault=grow         | --fault grow does not go with --registers consensus
          --fault=demote-primary                  | needs --database postgresql-standby
          --fault=kill-database-after-answer      | needs --database mariadb-binlog
          --west=mariadb-binlog --fault=kill-database-after-answer | needs --database mariadb-binlog
          --registers=etcd --fault=quick-restarts | does not go with --registers etcd
          --registers=etcd --servers=7            | --servers must be from 1 to 6
          """)
  void badOptionIsRefusedWithItsFixBeforeAnythingStarts(String option, String message) {
    var err = new StringWriter();
    int status =
        new CommandLine(new ChaosCommand()).setErr(new PrintWriter(err)).execute(option.split(" "));

    assertThat(status).isEqualTo(CommandLine.ExitCode.USAGE);
    assertThat(err.toString().lines().findFirst().orElseThrow()).contains(message);
  }
}
