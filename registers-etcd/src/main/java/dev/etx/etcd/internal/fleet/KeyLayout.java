package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.etcd.internal.store.KeyRange;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;

/** The names of one cluster's keys. A stored format: numbers are 16 hex digits, so they sort. */
public record KeyLayout(String root) {
  private static final int FORMAT = 1;
  private static final int DIGITS = 16;
  private static final HexFormat HEX = HexFormat.of();
  private static final Pattern SERVER = Pattern.compile("(live|issuer)/[0-9a-f]{16}");
  private static final Pattern REGISTER =
      Pattern.compile("(decision/[0-9a-f]{16}|owner/[-0-9a-f]{36})/[0-9a-f]{16}");

  /** In the order of their names. */
  private static final List<String> FOLDERS =
      List.of("closed/", "decision/", "gate/", "issuer/", "live/", "note/", "owner/");

  public static KeyLayout of(String prefix, String cluster) {
    return new KeyLayout(
        prefix + URLEncoder.encode(cluster, StandardCharsets.UTF_8) + "/v" + FORMAT + "/");
  }

  /** Exists until the incarnation leaves or its lease ends. */
  String live(Incarnation incarnation) {
    return root + "live/" + incarnation;
  }

  KeyRange allLive() {
    return KeyRange.under(root + "live/");
  }

  /** Exists until the incarnation is retired. Written when it joins, and again if it leaves. */
  String issuer(Incarnation incarnation) {
    return root + "issuer/" + incarnation;
  }

  /** The live and issuer keys, for every incarnation. No other folder may sort between the two. */
  KeyRange roster() {
    return new KeyRange(root + "issuer/", KeyRange.under(root + "live/").to());
  }

  /** All that lies under the root and in none of its folders. */
  List<KeyRange> unused() {
    List<KeyRange> gaps = new ArrayList<>();
    String from = root;
    for (String folder : FOLDERS) {
      gaps.add(new KeyRange(from, root + folder));
      from = KeyRange.under(root + folder).to();
    }
    gaps.add(new KeyRange(from, KeyRange.under(root).to()));
    return gaps;
  }

  boolean namesServer(String key) {
    return SERVER.matcher(key.substring(root.length())).matches();
  }

  boolean namesRegister(String key) {
    return REGISTER.matcher(key.substring(root.length())).matches();
  }

  boolean isAmongRegisters(String key) {
    return key.startsWith("decision/", root.length()) || key.startsWith("owner/", root.length());
  }

  String watermark(Incarnation issuer) {
    return root + "closed/" + issuer;
  }

  KeyRange decisions(Incarnation issuer) {
    return KeyRange.under(root + "decision/" + issuer + "/");
  }

  String decision(Incarnation issuer, long number) {
    return decisions(issuer).from() + HEX.toHexDigits(number);
  }

  KeyRange owners(UUID request) {
    return KeyRange.under(root + "owner/" + request + "/");
  }

  String owner(UUID request, long index) {
    return owners(request).from() + HEX.toHexDigits(index);
  }

  String gate(Incarnation incarnation) {
    return root + "gate/" + incarnation;
  }

  String notes(Incarnation recipient) {
    return root + "note/" + recipient;
  }

  /** The incarnation, number or index that a key ends with. */
  static long lastNumber(String key) {
    return HexFormat.fromHexDigitsToLong(key, key.length() - DIGITS, key.length());
  }
}
