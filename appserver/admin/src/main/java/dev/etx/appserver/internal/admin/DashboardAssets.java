package dev.etx.appserver.internal.admin;

import dev.etx.appserver.internal.register.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.http.HttpHeaders;

/** The dashboard's page and its files. Their links are relative, so any prefix may come first. */
final class DashboardAssets {
  private static final String FOLDER = "/META-INF/etx/dashboard/";
  private static final Pattern FILE =
      Pattern.compile(AdminFilter.DASHBOARD + "/((?:\\w+/)?[\\w-]+(?:\\.\\w+)?\\.(js|css|svg))");

  private DashboardAssets() {}

  static Optional<AdminResponse> at(String path) throws IOException {
    if (path.equals(AdminFilter.DASHBOARD)) {
      return read("index.html", "text/html");
    }
    if (path.equals(AdminFilter.DASHBOARD + "/")) {
      return Optional.of(
          new AdminResponse(302, Map.of(HttpHeaders.LOCATION, "../dashboard"), Bytes.EMPTY));
    }
    Matcher file = FILE.matcher(path);
    if (!file.matches()) {
      return Optional.empty();
    }
    return read(
        file.group(1),
        switch (file.group(2)) {
          case "js" -> "text/javascript";
          case "css" -> "text/css";
          default -> "image/svg+xml";
        });
  }

  private static Optional<AdminResponse> read(String name, String type) throws IOException {
    try (InputStream in = DashboardAssets.class.getResourceAsStream(FOLDER + name)) {
      if (in == null) {
        return Optional.empty();
      }
      return Optional.of(AdminResponse.of(200, type + ";charset=UTF-8", in.readAllBytes()));
    }
  }
}
