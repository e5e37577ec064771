package dev.etx.appserver.internal.model;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The digest behind request ids, fingerprints and the tags in branch names. */
public final class Sha256 {
  private Sha256() {}

  public static MessageDigest create() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java platform has SHA-256", e);
    }
  }
}
