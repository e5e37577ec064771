package dev.etx.appserver.internal.http.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.etx.appserver.internal.http.answer.ProblemType;
import dev.etx.appserver.internal.http.answer.RequestRejection;
import jakarta.servlet.MultipartConfigElement;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.Part;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.web.multipart.MultipartFile;
import org.springframework.web.multipart.MultipartHttpServletRequest;
import org.springframework.web.multipart.support.StandardMultipartHttpServletRequest;
import org.springframework.web.util.WebUtils;

/**
 * Reads a body into memory, up to a limit. If a filter has already asked for a parameter, the
 * container has consumed a form or a multipart body, and what it parsed is used instead.
 */
public final class BodyReader {
  private final int maxBytes;
  private final @Nullable MultipartConfigElement uploads;

  /** Uploads keep the application's own limits; without any, multipart bodies are just bytes. */
  public BodyReader(int maxBytes, @Nullable MultipartConfigElement uploads) {
    this.maxBytes = maxBytes;
    this.uploads = uploads;
  }

  /** Reads the request's body, and inflates it if it is compressed. */
  public BufferedRequestBody read(HttpServletRequest request, BodyBudget.Charge charge)
      throws IOException, ServletException, RequestRejection {
    checkSize(request.getContentLengthLong());
    ContentCoding coding = ContentCoding.of(request);
    InputStream source;
    byte[] content;
    try {
      source = request.getInputStream();
      content = charge.meter(source).readNBytes(maxBytes + 1);
    } catch (ZipException | EOFException fromAFilter) {
      if (coding == null) {
        throw fromAFilter;
      }
      throw coding.corrupt(fromAFilter);
    }
    checkSize(content.length);
    if (coding == null || content.length == 0 || !coding.isStillOn(content, request, source)) {
      return parse(request, content);
    }
    BufferedRequestBody asSent = asSent(request, content);
    try {
      byte[] plain = coding.inflate(content, maxBytes, charge);
      checkSize(plain.length);
      // To parse, no bytes would mean that the container has read them.
      return (plain.length == 0 ? BufferedRequestBody.opaque(plain) : parse(request, plain))
          .inflatedFrom(asSent, content);
    } catch (RequestRejection rejection) {
      return asSent.rejected(rejection, content);
    }
  }

  /** What a server that does not inflate makes of compressed bytes. */
  private BufferedRequestBody asSent(HttpServletRequest request, byte[] content)
      throws IOException, ServletException {
    try {
      return parse(request, content);
    } catch (RequestRejection neverStored) {
      return BufferedRequestBody.opaque(content);
    }
  }

  private BufferedRequestBody parse(HttpServletRequest request, byte[] content)
      throws IOException, ServletException, RequestRejection {
    MediaType type = mediaType(request.getContentType());
    if (type.equalsTypeAndSubtype(MediaType.APPLICATION_FORM_URLENCODED)) {
      return form(request, content, charset(type, request));
    }
    if (uploads != null && type.getType().equals("multipart")) {
      return multipart(request, content, type, uploads);
    }
    boolean json = type.getSubtype().equals("json") || "json".equals(type.getSubtypeSuffix());
    return json && content.length > 0
        ? BufferedRequestBody.json(content, type)
        : BufferedRequestBody.opaque(content);
  }

  private BufferedRequestBody form(HttpServletRequest request, byte[] content, Charset charset)
      throws RequestRejection {
    var fields = new RequestParameters(request.getParameterMap());
    if (content.length == 0) {
      checkSize(fields.length());
      if (request.getContentLengthLong() == 0) {
        return BufferedRequestBody.opaque(content);
      }
    } else if (!fields.addEncoded(content, charset)) {
      // Such as a file sent by curl, whose default content type is that of a form.
      return BufferedRequestBody.opaque(content);
    }
    return BufferedRequestBody.form(content, fields.toMap());
  }

  private BufferedRequestBody multipart(
      HttpServletRequest request, byte[] content, MediaType type, MultipartConfigElement limits)
      throws IOException, ServletException, RequestRejection {
    if (content.length == 0 && request.getContentLengthLong() != 0) {
      return BufferedRequestBody.multipart(
          content, request.getParameterMap(), parsedParts(request));
    }
    Charset charset = charset(type, request);
    List<MemoryPart> parts = MultipartParser.parse(content, type, charset);
    checkUpload(content.length, limits.getMaxRequestSize(), "max-request-size");
    var fields = new RequestParameters(request.getParameterMap());
    for (MemoryPart part : parts) {
      checkUpload(part.getSize(), limits.getMaxFileSize(), "max-file-size");
      if (part.getSubmittedFileName() == null) {
        Charset own = mediaType(part.getContentType()).getCharset();
        fields.add(part.getName(), part.text(own == null ? charset : own));
      }
    }
    return BufferedRequestBody.multipart(content, fields.toMap(), parts);
  }

  private List<MemoryPart> parsedParts(HttpServletRequest request)
      throws IOException, ServletException, RequestRejection {
    MultipartHttpServletRequest resolved =
        WebUtils.getNativeRequest(request, MultipartHttpServletRequest.class);
    if (resolved != null && !(resolved instanceof StandardMultipartHttpServletRequest)) {
      return resolvedParts(resolved);
    }
    checkSize(request.getParts().stream().mapToLong(Part::getSize).sum());
    List<MemoryPart> parts = new ArrayList<>();
    for (Part part : request.getParts()) {
      parts.add(MemoryPart.copyOf(part));
    }
    return parts;
  }

  /**
   * MockMvc, or the application's own resolver, holds parts that the container knows nothing of.
   */
  private List<MemoryPart> resolvedParts(MultipartHttpServletRequest request)
      throws IOException, RequestRejection {
    List<MultipartFile> files =
        request.getMultiFileMap().values().stream().flatMap(List::stream).toList();
    checkSize(files.stream().mapToLong(MultipartFile::getSize).sum());
    List<MemoryPart> parts = new ArrayList<>();
    for (MultipartFile file : files) {
      parts.add(
          MemoryPart.of(
              file.getName(), file.getOriginalFilename(), file.getContentType(), file.getBytes()));
    }
    for (String name : request.getParameterMap().keySet()) {
      for (String value : request.getParameterValues(name)) {
        parts.add(
            MemoryPart.of(
                name, null, request.getMultipartContentType(name), value.getBytes(UTF_8)));
      }
    }
    return parts;
  }

  private void checkSize(long bytes) throws RequestRejection {
    if (bytes > maxBytes) {
      throw tooLarge(maxBytes, "etx.http.max-body-size");
    }
  }

  private static void checkUpload(long bytes, long limit, String property) throws RequestRejection {
    if (limit >= 0 && bytes > limit) {
      throw tooLarge(limit, "spring.servlet.multipart." + property);
    }
  }

  private static RequestRejection tooLarge(long limit, String property) {
    return new RequestRejection(
        ProblemType.BODY_TOO_LARGE,
        "The limit is %d bytes. Send less, or raise %s on the server.".formatted(limit, property));
  }

  private static Charset charset(MediaType type, HttpServletRequest request) {
    Charset declared = type.getCharset();
    if (declared != null) {
      return declared;
    }
    String configured = request.getCharacterEncoding();
    return configured == null ? UTF_8 : Charset.forName(configured);
  }

  /** Spring answers a bad content type itself, if the handler cares. */
  private static MediaType mediaType(@Nullable String header) {
    try {
      return header == null ? MediaType.APPLICATION_OCTET_STREAM : MediaType.parseMediaType(header);
    } catch (InvalidMediaTypeException invalid) {
      return MediaType.APPLICATION_OCTET_STREAM;
    }
  }
}
