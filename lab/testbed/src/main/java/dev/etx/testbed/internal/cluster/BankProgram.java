package dev.etx.testbed.internal.cluster;

import dev.etx.testbed.internal.process.Programs;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * The packaged bank example: the jar that the system property etx.bank-jar names, or else the one
 * built under the project's root, which is in etx.root.
 *
 * @param archives where class-data archives are kept. Never beside another build's jar.
 */
record BankProgram(Path jar, Path archives) {
  static BankProgram locate() {
    return of(root().resolve(System.getProperty("etx.bank-jar", "examples/bank/target/bank.jar")));
  }

  static BankProgram of(Path jar) {
    if (!Files.isRegularFile(jar)) {
      throw new TestbedException(jar + " is missing. Build it: mvn package -DskipTests");
    }
    return new BankProgram(jar, root().resolve("examples/bank/target/class-data"));
  }

  static Path root() {
    return Path.of(System.getProperty("etx.root", ".")).toAbsolutePath().normalize();
  }

  List<String> command(List<String> jvmOptions, boolean archived, Workspace workspace) {
    // Sized so that no full collection interrupts the start.
    List<String> command = Programs.java("-Xms192m", "-Xmx256m", "-XX:MetaspaceSize=128m");
    command.addAll(jvmOptions);
    command.addAll(
        archived
            ? ClassArchive.arguments(jar, archives, workspace)
            : List.of("-jar", jar.toString()));
    return command;
  }
}
