package dev.etx.consensus.internal.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.etx.consensus.internal.register.Voters;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Who this member is and where its peers are.
 *
 * @param members the address of every member, this one included. Names are resolved at each dial.
 * @param bind where to listen, or null for this member's own address
 * @param tls turns on mutual TLS
 */
public record PeerSettings(
    String cluster,
    String member,
    Map<String, InetSocketAddress> members,
    String secret,
    @Nullable InetSocketAddress bind,
    @Nullable SSLContext tls) {
  private static final Pattern ADDRESS =
      Pattern.compile("(?:\\[([^\\]\\s]+)\\]|([^\\s:/\\[\\]]+)):(\\d{1,5})");

  public PeerSettings {
    members = Collections.unmodifiableMap(new LinkedHashMap<>(members));
    checkName("etx.cluster", cluster);
    members.keySet().forEach(name -> checkName("etx.members", name));
    if (members.size() > Voters.MAX) {
      throw new IllegalArgumentException(
          "etx.members lists " + members.size() + " members. List at most " + Voters.MAX + ".");
    }
    if (!members.containsKey(member)) {
      throw new IllegalArgumentException(
          "etx.member is '" + member + "'. Make it one of etx.members: " + members.keySet() + ".");
    }
    if (secret.isBlank()) {
      throw new IllegalArgumentException(
          "etx.secret is empty. Give every member the same long random text.");
    }
  }

  /**
   * Reads a list such as {@code a=host:7101,b=[::1]:7102}, and resolves no name.
   *
   * @throws IllegalArgumentException with a message for the user
   */
  public static Map<String, InetSocketAddress> parseMembers(String list) {
    Map<String, InetSocketAddress> members = new LinkedHashMap<>();
    for (String entry : list.split(",", -1)) {
      String[] sides = entry.split("=", 2);
      String name = sides[0].strip();
      if (sides.length < 2 || name.isEmpty()) {
        throw new IllegalArgumentException(
            "etx.members has the entry '" + entry.strip() + "'. Write it as name=host:port.");
      }
      InetSocketAddress address = parseAddress("etx.members", sides[1]);
      if (members.containsValue(address)) {
        throw new IllegalArgumentException(
            "etx.members has " + show(address) + " twice. Give each member its own address.");
      }
      if (members.put(name, address) != null) {
        throw new IllegalArgumentException(
            "etx.members has '" + name + "' twice. Give each member its own name.");
      }
    }
    return members;
  }

  /**
   * Reads {@code host:port}, and does not resolve the host.
   *
   * @throws IllegalArgumentException with a message that names the property
   */
  public static InetSocketAddress parseAddress(String property, String text) {
    Matcher parts = ADDRESS.matcher(text.strip());
    int port = parts.matches() ? Integer.parseInt(parts.group(3)) : 0;
    if (port < 1 || port > 0xFFFF) {
      throw new IllegalArgumentException(
          "%s has the address '%s'. Write it as host:port, with a port from 1 to 65535."
              .formatted(property, text.strip()));
    }
    return InetSocketAddress.createUnresolved(parts.group(parts.group(1) == null ? 2 : 1), port);
  }

  InetSocketAddress listenAddress() {
    return bind != null ? bind : Objects.requireNonNull(members.get(member));
  }

  static String show(InetSocketAddress address) {
    return address.getHostString() + ":" + address.getPort();
  }

  private static void checkName(String property, String name) {
    if (name.isBlank()
        || name.getBytes(UTF_8).length > Identity.MAX_NAME_BYTES
        || name.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(
          "%s has an unusable name. Use 1 to %d bytes and no control characters."
              .formatted(property, Identity.MAX_NAME_BYTES));
    }
  }

  /** Leaves out the secret. */
  @Override
  public String toString() {
    return member + " of " + cluster + " " + members.keySet();
  }
}
