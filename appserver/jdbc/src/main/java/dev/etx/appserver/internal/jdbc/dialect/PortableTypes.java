package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Fills a script's placeholders with the types that a driver lists: ${text}, ${text(n)},
 * ${bytes(n)}, ${bigint}, ${timestamp} and ${blob}.
 */
final class PortableTypes {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\$\\{(\\w+)(?:\\((\\d+)\\))?}");

  /** The longest VARCHAR that every common database has. */
  private static final int TEXT_LENGTH = 4000;

  private static final int BLOB_BYTES = 1 << 30;

  private record ColumnType(String name, long longest, boolean takesLength) {
    /** Derby and Db2 show where it goes, as in "VARCHAR () FOR BIT DATA". */
    String ofLength(long length) {
      return name.contains("()")
          ? name.replace("()", "(" + length + ")")
          : name + "(" + length + ")";
    }
  }

  private final Map<Integer, ColumnType> types = new HashMap<>();

  PortableTypes(DatabaseMetaData metaData) throws SQLException {
    try (ResultSet rows = metaData.getTypeInfo()) {
      while (rows.next()) {
        // Of several with one code, the closest comes first.
        String name = rows.getString("TYPE_NAME");
        types.putIfAbsent(
            rows.getInt("DATA_TYPE"),
            new ColumnType(
                name, rows.getLong("PRECISION"), rows.getString("CREATE_PARAMS") != null));
      }
    }
  }

  String fill(String statement) throws SQLException {
    var filled = new StringBuilder();
    Matcher found = PLACEHOLDER.matcher(statement);
    while (found.find()) {
      int length = found.group(2) == null ? TEXT_LENGTH : Integer.parseInt(found.group(2));
      found.appendReplacement(filled, Matcher.quoteReplacement(type(found.group(1), length)));
    }
    return found.appendTail(filled).toString();
  }

  private String type(String kind, int length) throws SQLException {
    return switch (kind) {
      case "text" -> first(kind, Types.VARCHAR).ofLength(length);
      case "bytes" -> first(kind, Types.VARBINARY).ofLength(length);
      case "bigint" -> first(kind, Types.BIGINT).name();
      case "timestamp" -> first(kind, Types.TIMESTAMP_WITH_TIMEZONE, Types.TIMESTAMP).name();
      case "blob" -> blob();
      default -> throw new IllegalArgumentException("no such placeholder: " + kind);
    };
  }

  /** Plain bytes, where they can be long: a large object may outlive its row, as in HSQLDB. */
  private String blob() throws SQLException {
    ColumnType type = first("bytes", Types.VARBINARY);
    if (type.longest() < BLOB_BYTES) {
      type = first("blob", Types.BLOB, Types.LONGVARBINARY);
    }
    return type.takesLength() && type.longest() >= BLOB_BYTES
        ? type.ofLength(BLOB_BYTES)
        : type.name();
  }

  private ColumnType first(String kind, int... codes) throws SQLException {
    for (int code : codes) {
      ColumnType type = types.get(code);
      if (type != null) {
        return type;
      }
    }
    throw new SQLException("its driver lists no column type for " + kind, "0A000");
  }
}
