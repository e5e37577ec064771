package dev.etx.appserver.internal.jdbc.dialect;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What must be known of a driver before it has connected. */
public final class DriverOptions {
  private static final int CONNECT_SECONDS = 5;

  /** A connection that a driver swaps for another has lost its mark, unseen. */
  private static final Pattern RECONNECTS =
      Pattern.compile(
          "^jdbc:mariadb:.*[?&]pool(?:=true|&|$)"
              + "|^jdbc:mysql:.*[?&]autoreconnect(?:forpools)?=(?:true|yes)"
              + "|^jdbc:h2:.*;auto_(?:reconnect|server)=(?:true|1)");

  private static final Pattern PRIVATE = Pattern.compile("^jdbc:h2:mem:(?:;|$)");

  private static final Pattern HOSTS =
      Pattern.compile("(jdbc:(?:postgresql|mariadb|mysql):)(?:[a-zA-Z-]+:)?//([^/?]+)(.*)");
  private static final Pattern PICKS_HOSTS =
      Pattern.compile("^jdbc:\\w+:replication:|[?&]targetServerType=");

  private DriverOptions() {}

  /**
   * A plain URL for each host that a URL lists. Etx tries them itself, since a driver may settle on
   * a replica, and in a failover mode would swap a connection unseen.
   */
  public static List<String> urlPerHost(String url) {
    Matcher parts = HOSTS.matcher(url);
    return parts.matches()
        ? Stream.of(parts.group(2).split(",(?![^(\\[]*[)\\]])"))
            .map(host -> parts.group(1) + "//" + host + parts.group(3))
            .toList()
        : List.of(url);
  }

  /** Whether a URL lists several hosts, and leaves it open which is to be used. */
  public static boolean mayLandOnReplica(String url, Properties given) {
    return urlPerHost(url).size() > 1
        && !PICKS_HOSTS.matcher(url).find()
        && !given.containsKey("targetServerType");
  }

  public static Optional<SetupProblem> blocker(String url, Properties given) {
    String lower = url.toLowerCase(Locale.ROOT);
    if (RECONNECTS
        .matcher(
            lower
                + "?autoreconnect="
                + String.valueOf(given.get("autoReconnect")).toLowerCase(Locale.ROOT))
        .find()) {
      return Optional.of(
          new SetupProblem(
              "has a URL that lets the driver replace or pool connections by itself",
              "Use a plain URL, with no pool, autoReconnect, AUTO_RECONNECT or AUTO_SERVER."));
    }
    if (PRIVATE.matcher(lower).find()) {
      return Optional.of(
          new SetupProblem(
              "has a URL that gives each connection a database of its own",
              "Name the database, as in jdbc:h2:mem:test."));
    }
    return Optional.empty();
  }

  /** The given properties, with bounds on connecting and logging in where the user set none. */
  public static Properties withTimeouts(String url, Properties given, Duration networkTimeout) {
    Map<String, Number> timeouts = Map.of();
    if (url.startsWith("jdbc:postgresql:")) {
      long socketSeconds = networkTimeout.plusMillis(999).toSeconds();
      timeouts = Map.of("connectTimeout", CONNECT_SECONDS, "socketTimeout", socketSeconds);
    } else if (url.startsWith("jdbc:mariadb:") || url.startsWith("jdbc:mysql:")) {
      timeouts = Map.of("connectTimeout", CONNECT_SECONDS * 1000);
    } else if (url.startsWith("jdbc:h2:")) {
      // H2 ignores Connection.setNetworkTimeout.
      timeouts = Map.of("NETWORK_TIMEOUT", networkTimeout.toMillis());
    }
    Properties properties = new Properties();
    timeouts.forEach(
        (name, value) -> {
          if (!url.toLowerCase(Locale.ROOT).contains(name.toLowerCase(Locale.ROOT) + "=")) {
            properties.setProperty(name, value.toString());
          }
        });
    properties.putAll(given);
    return properties;
  }
}
