package dev.etx.consensus.internal.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.etx.appserver.internal.register.Voters;
import dev.etx.consensus.internal.message.MemberList;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Who this member is and where its peers are.
 *
 * @param members the address of every member. Names are resolved at each dial.
 * @param nextMembers the list that the cluster is changing to, or empty
 * @param bind where to listen, or null for this member's own address
 * @param tls turns on mutual TLS
 */
public record PeerSettings(
    String cluster,
    String member,
    Map<String, InetSocketAddress> members,
    Map<String, InetSocketAddress> nextMembers,
    String secret,
    @Nullable InetSocketAddress bind,
    @Nullable SSLContext tls) {
  private static final Pattern ADDRESS =
      Pattern.compile("(?:\\[([^\\]\\s]+)\\]|([^\\s:/\\[\\]]+)):(\\d{1,5})");

  public PeerSettings {
    checkName("etx.cluster", cluster);
    members = checked("etx.members", members);
    nextMembers = checked("etx.next-members", nextMembers);
    Set<String> names = merge(members, nextMembers).keySet();
    if (!names.contains(member)) {
      throw new IllegalArgumentException(
          "etx.member is '" + member + "'. Make it one of etx.members: " + names + ".");
    }
    if (secret.isBlank()) {
      throw new IllegalArgumentException(
          "etx.secret is empty. Give every member the same long random text.");
    }
  }

  /** For a cluster whose members are not changing. */
  public PeerSettings(
      String cluster,
      String member,
      Map<String, InetSocketAddress> members,
      String secret,
      @Nullable InetSocketAddress bind,
      @Nullable SSLContext tls) {
    this(cluster, member, members, Map.of(), secret, bind, tls);
  }

  public MemberList roster() {
    return new MemberList(List.copyOf(members.keySet()), List.copyOf(nextMembers.keySet()));
  }

  public static Map<String, InetSocketAddress> parseMembers(String list) {
    return parseMembers("etx.members", list);
  }

  /**
   * Reads a list such as {@code a=host:7101,b=[::1]:7102}, and resolves no name.
   *
   * @throws IllegalArgumentException with a message for the user
   */
  public static Map<String, InetSocketAddress> parseMembers(String property, String list) {
    Map<String, InetSocketAddress> members = new LinkedHashMap<>();
    for (String entry : list.split(",", -1)) {
      String[] sides = entry.split("=", 2);
      String name = sides[0].strip();
      if (sides.length < 2 || name.isEmpty()) {
        throw new IllegalArgumentException(
            property + " has the entry '" + entry.strip() + "'. Write it as name=host:port.");
      }
      InetSocketAddress address = parseAddress(property, sides[1]);
      if (members.containsValue(address)) {
        throw new IllegalArgumentException(
            property + " has " + show(address) + " twice. Give each member its own address.");
      }
      if (members.put(name, address) != null) {
        throw new IllegalArgumentException(
            property + " has '" + name + "' twice. Give each member its own name.");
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

  /** The address of everyone on either list. */
  Map<String, InetSocketAddress> addresses() {
    return merge(members, nextMembers);
  }

  InetSocketAddress listenAddress() {
    return bind != null ? bind : Objects.requireNonNull(addresses().get(member));
  }

  static String show(InetSocketAddress address) {
    return address.getHostString() + ":" + address.getPort();
  }

  private static Map<String, InetSocketAddress> checked(
      String property, Map<String, InetSocketAddress> list) {
    list.keySet().forEach(name -> checkName(property, name));
    if (list.size() > Voters.MAX) {
      throw new IllegalArgumentException(
          property + " lists " + list.size() + " members. List at most " + Voters.MAX + ".");
    }
    return Collections.unmodifiableMap(new LinkedHashMap<>(list));
  }

  private static Map<String, InetSocketAddress> merge(
      Map<String, InetSocketAddress> members, Map<String, InetSocketAddress> next) {
    Map<String, InetSocketAddress> all = new LinkedHashMap<>(members);
    next.forEach(
        (name, address) -> {
          if (members.containsKey(name)
              ? !address.equals(members.get(name))
              : members.containsValue(address)) {
            throw new IllegalArgumentException(
                ("etx.next-members has %s=%s, and etx.members pairs that name or address otherwise."
                        + " Give each member one address of its own, the same in both lists.")
                    .formatted(name, show(address)));
          }
          all.put(name, address);
        });
    return all;
  }

  private static void checkName(String property, String name) {
    if (name.isBlank()
        || name.getBytes(UTF_8).length > PeerIdentity.MAX_NAME_BYTES
        || name.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(
          "%s has an unusable name. Use 1 to %d bytes and no control characters."
              .formatted(property, PeerIdentity.MAX_NAME_BYTES));
    }
  }

  /** Leaves out the secret. */
  @Override
  public String toString() {
    return member + " of " + cluster + " " + members.keySet();
  }
}
