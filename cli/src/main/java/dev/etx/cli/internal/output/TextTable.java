package dev.etx.cli.internal.output;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Columns of printable text, each as wide as its widest cell. A user's text goes in the last. */
public final class TextTable {
  private static final int GAP = 2;

  private final List<List<String>> rows = new ArrayList<>();

  public TextTable(String... headings) {
    row(headings);
  }

  /** An empty cell is shown as a dash, so that every line has the same number of fields. */
  public void row(String... cells) {
    rows.add(
        Arrays.stream(cells).map(cell -> cell.isEmpty() ? "-" : PrintableText.of(cell)).toList());
  }

  public boolean isEmpty() {
    return rows.size() == 1;
  }

  public void print(PrintWriter out) {
    int last = rows.get(0).size() - 1;
    int[] widths = new int[last];
    Arrays.setAll(
        widths, column -> rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0));
    for (List<String> row : rows) {
      var line = new StringBuilder();
      for (int column = 0; column < last; column++) {
        String cell = row.get(column);
        line.append(cell).append(" ".repeat(widths[column] - cell.length() + GAP));
      }
      out.println(line.append(row.get(last)));
    }
  }
}
