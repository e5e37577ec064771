package dev.etx.cli.internal.output;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** The {@code --json} option, and a command's two streams. */
@SuppressWarnings("NullAway.Init")
public final class CommandOutput {
  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(names = "--json", description = "End the output with one line of JSON.")
  private boolean json;

  /** Made on first use, which spares the other commands Jackson's start. */
  private static final class Json {
    static final JsonMapper MAPPER =
        JsonMapper.builder().propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE).build();
  }

  public boolean isJson() {
    return json;
  }

  public PrintWriter out() {
    return command.commandLine().getOut();
  }

  public PrintWriter err() {
    return command.commandLine().getErr();
  }

  /** Prints a line for people. */
  @SuppressWarnings("AnnotateFormatMethod")
  public void say(String format, Object... values) {
    out().println(String.format(Locale.ROOT, format, values));
  }

  /** Prints one line that holds a server's or a user's text. */
  public void quote(String format, String... texts) {
    out().println(PrintableText.of(String.format(Locale.ROOT, format, (Object[]) texts)));
  }

  /** Whether the reader has gone, as head does. System.out keeps such an error to itself. */
  public boolean isClosed() {
    return out().checkError() || System.out.checkError();
  }

  /** Prints the cause of a non-zero exit status, and the fix. */
  public void complain(String message) {
    err().println(command.qualifiedName() + ": " + message);
  }

  /** Prints a record or a {@link Map} as the last line, if {@code --json} asks for it. */
  public void result(Object value) {
    if (json) {
      out().println(PrintableText.of(Json.MAPPER.writeValueAsString(value)));
    }
  }
}
