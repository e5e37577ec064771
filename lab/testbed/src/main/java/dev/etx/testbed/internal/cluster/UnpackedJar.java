package dev.etx.testbed.internal.cluster;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/** Takes a Spring Boot jar apart, into others' libraries and what this project builds. */
final class UnpackedJar implements AutoCloseable {
  private static final String LIBRARIES = "BOOT-INF/lib/";
  private static final String OWN_LIBRARIES = LIBRARIES + "etx-";
  private static final String CLASSES = "BOOT-INF/classes/";

  private final JarFile jar;

  UnpackedJar(Path file) throws IOException {
    this.jar = new JarFile(file.toFile(), false);
  }

  String mainClass() throws IOException {
    return jar.getManifest().getMainAttributes().getValue("Start-Class");
  }

  /** Changes with the name, the order or any byte of the libraries, and with {@code salt}. */
  String librariesDigest(String salt) throws IOException {
    MessageDigest digest;
    try {
      digest = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
    digest.update(salt.getBytes(StandardCharsets.UTF_8));
    for (JarEntry library : libraries()) {
      digest.update(library.getName().getBytes(StandardCharsets.UTF_8));
      try (var in = jar.getInputStream(library)) {
        in.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
      }
    }
    return HexFormat.of().formatHex(digest.digest(), 0, 12);
  }

  /** The class path of the libraries, once they are unpacked in this directory. */
  List<Path> libraryPath(Path directory) {
    return libraries().stream().map(library -> directory.resolve(library.getName())).toList();
  }

  void unpackLibraries(Path directory) throws IOException {
    unpack(libraries(), directory);
  }

  /** Unpacks all the rest, and returns its class path. */
  List<Path> unpackOwn(Path directory) throws IOException {
    unpack(files(CLASSES), directory);
    var classPath = new ArrayList<>(List.of(directory.resolve(CLASSES)));
    classPath.addAll(unpack(files(OWN_LIBRARIES), directory));
    return classPath;
  }

  private List<JarEntry> libraries() {
    return files(LIBRARIES).stream()
        .filter(entry -> !entry.getName().startsWith(OWN_LIBRARIES))
        .toList();
  }

  private List<JarEntry> files(String prefix) {
    return jar.stream()
        .filter(entry -> !entry.isDirectory() && entry.getName().startsWith(prefix))
        .toList();
  }

  private List<Path> unpack(List<JarEntry> entries, Path directory) throws IOException {
    var files = new ArrayList<Path>();
    for (JarEntry entry : entries) {
      Path file = directory.resolve(entry.getName());
      Files.createDirectories(file.getParent());
      try (var in = jar.getInputStream(entry)) {
        Files.copy(in, file, StandardCopyOption.REPLACE_EXISTING);
      }
      files.add(file);
    }
    return files;
  }

  @Override
  public void close() throws IOException {
    jar.close();
  }
}
