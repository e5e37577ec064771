package dev.etx.cli.internal;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A finished command. */
public record Ran(int status, String out, String err) {
  /** Runs it in this JVM. */
  public static Ran etx(String... arguments) {
    var out = new StringWriter();
    var err = new StringWriter();
    int status =
        EtxCommand.commandLine()
            .setOut(new PrintWriter(out))
            .setErr(new PrintWriter(err))
            .execute(arguments);
    return new Ran(status, out.toString(), err.toString());
  }

  /** The last line of standard output. */
  public JsonNode json() {
    List<String> lines = out.lines().toList();
    if (lines.isEmpty()) {
      throw new AssertionError("no output: " + this);
    }
    return JsonMapper.shared().readTree(lines.get(lines.size() - 1));
  }
}
