package dev.etx.bench.internal.report;

import java.util.Locale;

/**
 * One line of the report.
 *
 * @param name its member in the JSON
 */
public record ReportFigure(ReportPanel panel, String label, String name, RoundSamples samples) {
  /** Three digits, or all those before the point. */
  static String number(double value) {
    double size = Math.abs(value);
    return String.format(Locale.ROOT, size >= 100 ? "%,.0f" : size >= 10 ? "%.1f" : "%.2f", value);
  }
}
