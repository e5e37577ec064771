package dev.etx.appserver.internal.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.UUID;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One process's trace file, one JSON object to a line. Thread-safe.
 *
 * <p>Nothing is buffered: an entry is with the operating system before its step takes effect, so it
 * survives a kill. A failure to write ends the trace, and never disturbs the protocol.
 */
public final class TraceLog implements Closeable {
  public static final String SUFFIX = ".ndjson";
  public static final int FORMAT = 1;

  /** The event of the first entry. Its argument is the format. */
  public static final String OPEN = "Open";

  /** The event after which the process went on without tracing. */
  public static final String FULL = "Full";

  private static final long MAX_BYTES = 256L << 20;
  private static final Logger LOG = LoggerFactory.getLogger(TraceLog.class);

  private final Path file;
  private final OutputStream out;
  private final LongSupplier clock;
  private long bytesLeft;
  private long last;
  private boolean ended;

  TraceLog(Path folder, LongSupplier clock, long maxBytes) throws IOException {
    this.clock = clock;
    bytesLeft = maxBytes;
    file = Files.createDirectories(folder).resolve("etx-" + UUID.randomUUID() + SUFFIX);
    // Unlike a channel, this stream stays open when a request's thread is interrupted.
    out = new FileOutputStream(file.toFile());
    append("\"event\":\"" + OPEN + "\",\"event_args\":[" + FORMAT + "]");
  }

  /**
   * Starts a new file, timed in microseconds of the wall clock. A logical clock would not do: one
   * server affects another through the databases too, and SQL carries no clock.
   */
  public static TraceLog open(Path folder) throws IOException {
    return open(folder, () -> ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now()));
  }

  /** Starts a new file on another clock. Entries count up where it stands still or goes back. */
  public static TraceLog open(Path folder, LongSupplier clock) throws IOException {
    return new TraceLog(folder, clock, MAX_BYTES);
  }

  synchronized long tick() {
    last = Math.max(last + 1, clock.getAsLong());
    return last;
  }

  /** Writes an entry with these JSON members after its clock. */
  synchronized void append(CharSequence members) {
    if (ended) {
      return;
    }
    try {
      write(members);
      if (bytesLeft <= 0) {
        write("\"event\":\"" + FULL + "\"");
        LOG.warn("{} is full, so tracing stops; the trace can be checked up to here", file);
        close();
      }
    } catch (IOException e) {
      LOG.error("cannot write {}, so tracing stops and the trace is incomplete", file, e);
      close();
    }
  }

  @Override
  public synchronized void close() {
    ended = true;
    try {
      out.close();
    } catch (IOException e) {
      LOG.warn("cannot close {}", file, e);
    }
  }

  private void write(CharSequence members) throws IOException {
    byte[] line = ("{\"clock\":" + tick() + "," + members + "}\n").getBytes(UTF_8);
    out.write(line);
    bytesLeft -= line.length;
  }
}
