package dev.etx.verification.internal.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.cluster.LastRelease;
import dev.etx.testbed.internal.process.Programs;
import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.config.Options;
import japicmp.model.AccessModifier;
import japicmp.model.JApiClass;
import japicmp.model.JApiMethod;
import japicmp.output.OutputFilter;
import japicmp.output.stdout.StdoutOutputGenerator;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import javassist.CtClass;
import javassist.bytecode.AnnotationDefaultAttribute;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * What was written for the release still compiles, links and is configured as before. The jars of
 * each version are compared as one set, so a class may move to another module.
 */
@Tag("full")
class PublicApiIT {
  private static final String METADATA = "META-INF/spring-configuration-metadata.json";

  private final List<Path> released = LastRelease.get().libraries();
  private final List<String> classPath = List.of(Programs.classPath().split(File.pathSeparator));
  private final List<Path> current =
      classPath.stream().map(Path::of).filter(LastRelease::isLibrary).toList();

  @Test
  void everyClassOutsideInternalPackagesStaysCompatible() {
    Options options = Options.newDefault();
    options.setAccessModifier(AccessModifier.PROTECTED);
    options.addExcludeFromArgument(Optional.of("*.internal"), false);
    options.setOutputOnlyModifications(true);
    JarArchiveComparatorOptions comparison = JarArchiveComparatorOptions.of(options);
    comparison.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    comparison.setOldClassPath(
        Stream.concat(released.stream().map(Path::toString), classPath.stream()).toList());
    comparison.setNewClassPath(classPath);

    List<JApiClass> compared =
        new JarArchiveComparator(comparison).compare(archives(released), archives(current));

    assertThat(compared)
        .extracting(JApiClass::getFullyQualifiedName)
        .contains("dev.etx.ExactlyOnce", "dev.etx.client.spring.EtxInterceptor")
        .noneMatch(name -> name.contains(".internal."));
    var broken = new ArrayList<>(compared);
    // Until they are filtered out, package-private members count as breaks too.
    new OutputFilter(options).filter(broken);
    broken.removeIf(PublicApiIT::isCompatible);
    assertThat(broken)
        .withFailMessage(() -> new StdoutOutputGenerator(options, broken).generate())
        .isEmpty();
  }

  @Test
  void everyReleasedPropertyStillExists() throws IOException {
    Set<String> before = properties(released);

    assertThat(before).contains("etx.retention", "etx.etcd.endpoints");
    assertThat(properties(current)).containsAll(before);
  }

  /** Japicmp takes an annotation's new element for a break even if it has a default. */
  private static boolean isCompatible(JApiClass type) {
    boolean sourceCompatible =
        type.getOldClass().filter(CtClass::isAnnotation).isPresent()
            ? type.getMethods().stream()
                .allMatch(element -> element.isSourceCompatible() || hasDefault(element))
            : type.isSourceCompatible();
    return sourceCompatible && type.isBinaryCompatible();
  }

  private static boolean hasDefault(JApiMethod element) {
    return element
        .getNewMethod()
        .map(method -> method.getMethodInfo2().getAttribute(AnnotationDefaultAttribute.tag))
        .isPresent();
  }

  private static List<JApiCmpArchive> archives(List<Path> jars) {
    return jars.stream().map(jar -> new JApiCmpArchive(jar.toFile(), "unversioned")).toList();
  }

  private static Set<String> properties(List<Path> jars) throws IOException {
    var names = new TreeSet<String>();
    for (Path jar : jars) {
      try (var files = FileSystems.newFileSystem(jar)) {
        if (Files.exists(files.getPath(METADATA))) {
          String metadata = Files.readString(files.getPath(METADATA));
          for (JsonNode property : JsonMapper.shared().readTree(metadata).path("properties")) {
            names.add(property.path("name").asString());
          }
        }
      }
    }
    return names;
  }
}
