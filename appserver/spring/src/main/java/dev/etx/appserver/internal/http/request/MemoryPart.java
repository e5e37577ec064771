package dev.etx.appserver.internal.http.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.http.Part;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ContentDisposition;
import org.springframework.http.HttpHeaders;

/** A part of a multipart body that each attempt can read, and that has no file behind it. */
final class MemoryPart implements Part {
  private final String name;
  private final @Nullable String fileName;
  private final HttpHeaders headers;
  private final byte[] content;

  MemoryPart(String name, @Nullable String fileName, HttpHeaders headers, byte[] content) {
    this.name = name;
    this.fileName = fileName;
    this.headers = headers;
    this.content = content;
  }

  static MemoryPart of(
      String name, @Nullable String fileName, @Nullable String type, byte[] content) {
    var headers = new HttpHeaders();
    headers.setContentDisposition(
        ContentDisposition.formData().name(name).filename(fileName, UTF_8).build());
    if (type != null) {
      headers.set(HttpHeaders.CONTENT_TYPE, type);
    }
    return new MemoryPart(name, fileName, headers, content);
  }

  static MemoryPart copyOf(Part part) throws IOException {
    var headers = new HttpHeaders();
    for (String header : part.getHeaderNames()) {
      part.getHeaders(header).forEach(value -> headers.add(header, value));
    }
    try (InputStream in = part.getInputStream()) {
      return new MemoryPart(
          part.getName(), part.getSubmittedFileName(), headers, in.readAllBytes());
    }
  }

  void addTo(RequestFingerprint fingerprint) {
    fingerprint.add(name).add(fileName == null ? "field" : "file " + fileName);
    fingerprint.add(Objects.requireNonNullElse(getContentType(), "")).add(content);
  }

  String text(Charset charset) {
    return new String(content, charset);
  }

  @Override
  public InputStream getInputStream() {
    return new ByteArrayInputStream(content);
  }

  @Override
  public @Nullable String getContentType() {
    return getHeader(HttpHeaders.CONTENT_TYPE);
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public @Nullable String getSubmittedFileName() {
    return fileName;
  }

  @Override
  public long getSize() {
    return content.length;
  }

  @Override
  public void write(String file) throws IOException {
    Path path = Path.of(file);
    if (!path.isAbsolute()) {
      throw new IOException("an @ExactlyOnce upload has no directory: give an absolute path");
    }
    Files.write(path, content);
  }

  @Override
  public void delete() {}

  @Override
  public @Nullable String getHeader(String header) {
    return headers.getFirst(header);
  }

  @Override
  public Collection<String> getHeaders(String header) {
    return headers.headerSet().stream()
        .filter(each -> each.getKey().equalsIgnoreCase(header))
        .flatMap(each -> each.getValue().stream())
        .toList();
  }

  @Override
  public Collection<String> getHeaderNames() {
    return headers.toSingleValueMap().keySet();
  }
}
