package dev.etx.examples.bank;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReadmeTest {
  private static final String SOURCE =
      """
      import dev.etx.*;
      import dev.etx.client.*;
      import java.util.*;
      import org.springframework.jdbc.core.simple.*;
      import org.springframework.web.bind.annotation.*;
      %s
      class Client {
        void run() {
      %s
        }
      }
      """;

  @Test
  void controllerAndClientExamplesCompile(@TempDir Path folder) throws IOException {
    String readme = Files.readString(Path.of(System.getProperty("etx.root"), "README.md"));
    List<String> examples =
        Pattern.compile("```java\n(.*?)```", Pattern.DOTALL)
            .matcher(readme)
            .results()
            .map(block -> block.group(1))
            .toList();
    assertThat(examples).hasSize(2);
    Path source =
        Files.writeString(folder.resolve("Readme.java"), SOURCE.formatted(examples.toArray()));
    var errors = new ByteArrayOutputStream();

    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, null, errors, "-proc:none", "-d", folder.toString(), source.toString());

    assertThat(status).as(errors.toString(StandardCharsets.UTF_8)).isZero();
  }
}
