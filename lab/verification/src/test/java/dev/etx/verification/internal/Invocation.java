package dev.etx.verification.internal;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;
import picocli.CommandLine;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What a command did when it was run with {@code --json}. */
public record Invocation(int status, String out, String err) {

  public static Invocation of(Object command, String... arguments) {
    var out = new StringWriter();
    var err = new StringWriter();
    int status =
        new CommandLine(command)
            .setOut(new PrintWriter(out, true))
            .setErr(new PrintWriter(err, true))
            .execute(
                Stream.concat(Stream.of("--json"), Stream.of(arguments)).toArray(String[]::new));
    return new Invocation(status, out.toString(), err.toString());
  }

  public JsonNode json() {
    return JsonMapper.shared().readTree(out.lines().reduce("", (earlier, later) -> later));
  }
}
