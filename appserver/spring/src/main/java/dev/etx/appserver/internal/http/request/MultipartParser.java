package dev.etx.appserver.internal.http.request;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.etx.appserver.internal.http.answer.ProblemType;
import dev.etx.appserver.internal.http.answer.RequestRejection;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.springframework.http.ContentDisposition;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;

/**
 * Splits a multipart body that is already in memory. The container's parser and Spring's both need
 * a directory to write to.
 */
final class MultipartParser {
  private static final int MAX_BOUNDARY_LENGTH = 70;
  private static final int MAX_HEAD_BYTES = 8192;
  private static final String LINE_END = "\r\n";

  private MultipartParser() {}

  static List<MemoryPart> parse(byte[] body, MediaType type, Charset charset)
      throws RequestRejection {
    String delimiter = LINE_END + "--" + boundary(type);
    // One character for each byte. The first delimiter lacks the line end of the others.
    String text = LINE_END + new String(body, ISO_8859_1);
    List<MemoryPart> parts = new ArrayList<>();
    int start = find(text, delimiter, 0) + delimiter.length();
    for (int count = 1; !text.startsWith("--", start); count++) {
      RequestParameters.checkCount(count);
      int end = find(text, delimiter, start);
      int headEnd = text.indexOf(LINE_END + LINE_END, start);
      if (headEnd < 0 || headEnd >= end || headEnd - start > MAX_HEAD_BYTES) {
        throw malformed("The headers of part " + count + " do not end within 8 KiB.");
      }
      var head = new String(bytes(text, start, headEnd), charset);
      byte[] content = bytes(text, Math.min(end, headEnd + 2 * LINE_END.length()), end);
      addPart(parts, headers(head), content);
      start = end + delimiter.length();
    }
    return parts;
  }

  private static String boundary(MediaType type) throws RequestRejection {
    String boundary =
        Objects.requireNonNullElse(type.getParameter("boundary"), "").replace("\"", "");
    if (boundary.isEmpty() || boundary.length() > MAX_BOUNDARY_LENGTH) {
      throw malformed("Content-Type needs a boundary of 1 to 70 characters.");
    }
    return boundary;
  }

  private static int find(String text, String delimiter, int from) throws RequestRejection {
    int index = text.indexOf(delimiter, from);
    if (index < 0) {
      throw malformed("The multipart body ends before its closing boundary.");
    }
    return index;
  }

  private static HttpHeaders headers(String head) throws RequestRejection {
    var headers = new HttpHeaders();
    String unfolded =
        head.stripLeading().replace(LINE_END + " ", " ").replace(LINE_END + "\t", " ");
    for (String line : unfolded.lines().toList()) {
      int colon = line.indexOf(':');
      if (colon <= 0) {
        throw malformed("A part has a header without a name and a colon.");
      }
      headers.add(line.substring(0, colon).strip(), line.substring(colon + 1).strip());
    }
    return headers;
  }

  /** As in a container, a part without a name is not shown to the handler. */
  private static void addPart(List<MemoryPart> parts, HttpHeaders headers, byte[] content)
      throws RequestRejection {
    try {
      ContentDisposition disposition = headers.getContentDisposition();
      String name = disposition.getName();
      if (name != null) {
        parts.add(new MemoryPart(name, disposition.getFilename(), headers, content));
      }
    } catch (IllegalArgumentException invalid) {
      throw malformed("A part has an invalid Content-Disposition.");
    }
  }

  private static byte[] bytes(String text, int start, int end) {
    return text.substring(start, end).getBytes(ISO_8859_1);
  }

  private static RequestRejection malformed(String detail) {
    return new RequestRejection(ProblemType.MALFORMED_BODY, detail);
  }
}
