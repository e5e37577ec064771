package dev.etx.appserver.internal.trace;

/** What a value in a trace entry stands for. All are JSON strings unless said otherwise. */
public enum TraceValueKind {
  /** An incarnation's id. */
  SERVER,
  /** Its number, an at sign, and its voters separated by commas. */
  ATTEMPT,
  DATABASE,
  /** An array of databases. */
  DATABASES,
  /** An outcome, and 16 bits that tell its payload from others and reveal next to nothing. */
  ANSWER,
  /** One of the specification's own words, such as a phase or a verdict. */
  WORD,
  /** An object with a server as "from" and a word as "verb". */
  COMMAND,
  /** An attempt, or "none". */
  HOLDER,
  /** A number on the trace's clock. */
  CLOCK
}
