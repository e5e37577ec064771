package dev.etx.bench.internal.report;

import java.util.Locale;

/**
 * One line of the report.
 *
 * @param name its member in the JSON
 */
public record Figure(Panel panel, String label, String name, Samples samples) {
  /** Three digits, or all those before the point. */
  static String number(double value) {
    double size = Math.abs(value);
    return String.format(Locale.ROOT, size >= 100 ? "%,.0f" : size >= 10 ? "%.1f" : "%.2f", value);
  }
}
