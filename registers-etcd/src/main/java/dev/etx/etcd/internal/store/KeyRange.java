package dev.etx.etcd.internal.store;

/** The keys from one up to, but without, another. Keys are ASCII. */
public record KeyRange(String from, String to) {
  public static KeyRange of(String key) {
    return new KeyRange(key, key + '\0');
  }

  /** The keys that start with a folder's name, which ends in a slash. */
  public static KeyRange under(String folder) {
    return new KeyRange(folder, folder.substring(0, folder.length() - 1) + (char) ('/' + 1));
  }

  public boolean isOneKey() {
    return to.length() == from.length() + 1 && to.charAt(from.length()) == '\0';
  }
}
