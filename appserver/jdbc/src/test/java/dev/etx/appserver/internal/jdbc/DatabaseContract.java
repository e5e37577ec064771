package dev.etx.appserver.internal.jdbc;

import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.DatabaseSetup;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;

/** What Etx relies on in every database, as an ordinary user. Each subclass runs all of it. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(value = 5, unit = TimeUnit.MINUTES)
abstract class DatabaseContract
    implements BranchContract,
        FinishContract,
        GuardContract,
        FenceContract,
        ArchiveContract,
        OutageContract,
        SetupContract,
        AgreementContract,
        ReplicaBoardContract {
  private DatabaseServer server;
  private Scene scene;

  abstract DatabaseKind kind();

  @Override
  public Life replica() {
    return scene.life();
  }

  DatabaseSetup setup() {
    return kind().setup();
  }

  @Override
  public Scene scene() {
    return scene;
  }

  @BeforeAll
  void startServer() {
    server = setup().start("east", "west", "raced", "migrated", "spare");
    server.database("east").execute("CREATE TABLE account (id INT PRIMARY KEY, balance INT)");
  }

  @BeforeEach
  void openScene() {
    if (!server.isAlive()) {
      server.restart();
    }
    scene = new Scene(server);
  }

  @AfterEach
  void closeScene() {
    scene.close();
  }

  @AfterAll
  void stopServer() {
    server.close();
  }
}
