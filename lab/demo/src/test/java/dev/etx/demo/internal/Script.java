package dev.etx.demo.internal;

import dev.etx.cli.internal.Ran;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** One run of the etx script, from a directory outside the checkout. */
record Script(Process process, Path outFile, Path errFile) {
  static Script start(Path directory, String... arguments) throws IOException {
    return start(directory, Map.of(), arguments);
  }

  static Script start(Path directory, Map<String, String> environment, String... arguments)
      throws IOException {
    List<String> command = new ArrayList<>(List.of(arguments));
    command.add(0, Path.of(System.getProperty("etx.root"), "etx").toString());
    Path out = Files.createTempFile(directory, "out", ".txt");
    Path err = Files.createTempFile(directory, "err", ".txt");
    var builder =
        new ProcessBuilder(command)
            .directory(directory.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().remove("ETX_SERVERS");
    builder.environment().remove("ETX_ADMIN_TOKEN");
    builder.environment().putAll(environment);
    builder.environment().put("ETX_STATE_DIR", directory.resolve("state").toString());
    return new Script(builder.start(), out, err);
  }

  String outSoFar() {
    try {
      return Files.readString(outFile);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Ran await() throws IOException, InterruptedException {
    if (!process.waitFor(5, TimeUnit.MINUTES)) {
      process.destroy();
      throw new AssertionError("etx did not end: " + outSoFar() + Files.readString(errFile));
    }
    return new Ran(process.exitValue(), outSoFar(), Files.readString(errFile));
  }
}
