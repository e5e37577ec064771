package dev.etx.verification.internal.spec;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

/**
 * The text of the TLA+ modules and of their models' configurations.
 *
 * @param files by their path below the spec folder, with forward slashes
 */
public record SpecFiles(SortedMap<String, String> files) {
  private static final String RESOURCES = "dev/etx/spec/";

  /** The copy of the spec folder that the build puts in the jar. */
  public static SpecFiles bundled() throws IOException {
    SortedMap<String, String> files = new TreeMap<>();
    var resolver = new PathMatchingResourcePatternResolver(SpecFiles.class.getClassLoader());
    for (Resource file : resolver.getResources("classpath*:" + RESOURCES + "**/*.*")) {
      String url = file.getURL().toString();
      String name = url.substring(url.lastIndexOf(RESOURCES) + RESOURCES.length());
      files.put(name, file.getContentAsString(UTF_8));
    }
    return new SpecFiles(files);
  }

  static SpecFiles read(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      throw new IOException(folder + " is not a folder. Name one laid out like spec/.");
    }
    SortedMap<String, String> files = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(folder, 2)) {
      for (Path path : paths.filter(Files::isRegularFile).toList()) {
        String name = folder.relativize(path).toString().replace('\\', '/');
        if (name.endsWith(".tla") || name.endsWith(".cfg")) {
          files.put(name, Files.readString(path));
        }
      }
    }
    return new SpecFiles(files);
  }

  /** The models of a set, which is a folder of files named MODULE.NAME.cfg. */
  List<SpecModel> models(String set) {
    return files.entrySet().stream()
        .filter(file -> file.getKey().startsWith(set + "/") && file.getKey().endsWith(".cfg"))
        .map(file -> SpecModel.of(file.getKey().substring(set.length() + 1), file.getValue()))
        .toList();
  }

  /** A copy of the modules, by file name. */
  public Map<String, String> modules() {
    Map<String, String> modules = new HashMap<>(files);
    modules.keySet().removeIf(name -> name.contains("/") || !name.endsWith(".tla"));
    return modules;
  }
}
