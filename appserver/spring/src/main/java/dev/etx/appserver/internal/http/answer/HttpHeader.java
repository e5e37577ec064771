package dev.etx.appserver.internal.http.answer;

/** One line of an answer's head. */
public record HttpHeader(String name, String value) {
  /** Never shows the value, which may be a cookie. */
  @Override
  public String toString() {
    return name;
  }
}
