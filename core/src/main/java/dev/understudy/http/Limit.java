package dev.understudy.http;

import java.util.List;

/** One bound on what is held in memory or waited for. {@link Limits} gives each a value. */
public final class Limit {
  private static final long KIB = 1024;
  private static final long MIB = 1024 * KIB;

  /** Bytes in a request line or status line. */
  public static final Limit START_LINE = new Limit("start-line", 64 * KIB, "bytes");

  /**
   * Bytes in all the headers of one message, or of one multipart part. A request may also have at
   * most one field for every 32 of these bytes.
   */
  public static final Limit HEADERS = new Limit("headers", 128 * KIB, "bytes");

  /**
   * Bytes of memory that the unfinished or large request heads of all servers in this JVM may take
   * together. The default is an eighth of the heap.
   */
  public static final Limit HEADS_TOTAL =
      new Limit(
          "heads-total",
          Math.min(Runtime.getRuntime().maxMemory() / 8, Integer.MAX_VALUE),
          "bytes");

  /** Bytes of a body that is read into memory. Streamed bodies have no limit. */
  public static final Limit BUFFERED_BODY = new Limit("buffered-body", 16 * MIB, "bytes");

  /**
   * Bytes that all the bodies being read into memory in this JVM may hold together, not counting
   * those under 64 KiB. The default is a third of the heap.
   */
  public static final Limit BUFFERED_TOTAL =
      new Limit(
          "buffered-total",
          Math.min(Runtime.getRuntime().maxMemory() / 3, Integer.MAX_VALUE),
          "bytes");

  /** Bytes that a compressed body may grow to when it is decompressed into memory. */
  public static final Limit DECOMPRESSED_BODY = new Limit("decompressed-body", 16 * MIB, "bytes");

  /**
   * Bytes of heap, as estimated, that a stub server's stubs from files take while ready to serve.
   * Beyond it, some wait in a temporary file. The default is a quarter of the heap.
   */
  public static final Limit COMPILED_STUBS =
      new Limit(
          "compiled-stubs",
          Math.min(Runtime.getRuntime().maxMemory() / 4, Integer.MAX_VALUE),
          "bytes");

  /** Depth of nesting in JSON, XML and YAML. */
  public static final Limit NESTING = new Limit("nesting", 500, "levels");

  /** Fields in a form body. */
  public static final Limit FORM_FIELDS = new Limit("form-fields", 50_000, "fields");

  /** Parts in a multipart body. */
  public static final Limit MULTIPART_PARTS = new Limit("multipart-parts", 1000, "parts");

  /** Characters that one regular expression may look at, counting backtracking, for one value. */
  public static final Limit REGEX_STEPS = new Limit("regex-steps", 100_000_000, "steps");

  /** Milliseconds that the search for one call's stub, or one query in a template, may take. */
  public static final Limit MATCH_TIME = new Limit("match-time", 10_000, "ms");

  /** Helper calls and loop iterations in one rendering of a template. */
  public static final Limit TEMPLATE_STEPS = new Limit("template-steps", 1_000_000, "steps");

  /** Connections that a server holds open. */
  public static final Limit CONNECTIONS = new Limit("connections", 20_000, "connections");

  /** Calls that wait for a connection, or for a worker thread. */
  public static final Limit PENDING_CALLS = new Limit("pending-calls", 10_000, "calls");

  /** Milliseconds that a caller may take over a request's head, or pause within a body. */
  public static final Limit SLOW_PEER = new Limit("slow-peer", 60_000, "ms");

  /** Milliseconds that a server keeps a connection without a call open. */
  public static final Limit IDLE_CONNECTION = new Limit("idle-connection", 120_000, "ms");

  private final String name;
  private final long defaultValue;
  private final String unit;

  private Limit(String name, long defaultValue, String unit) {
    this.name = name;
    this.defaultValue = defaultValue;
    this.unit = unit;
  }

  /** Every limit. Later releases may add more. */
  public static List<Limit> all() {
    return List.of(
        START_LINE,
        HEADERS,
        HEADS_TOTAL,
        BUFFERED_BODY,
        BUFFERED_TOTAL,
        DECOMPRESSED_BODY,
        COMPILED_STUBS,
        NESTING,
        FORM_FIELDS,
        MULTIPART_PARTS,
        REGEX_STEPS,
        MATCH_TIME,
        TEMPLATE_STEPS,
        CONNECTIONS,
        PENDING_CALLS,
        SLOW_PEER,
        IDLE_CONNECTION);
  }

  /** The name used in flags, configuration and errors, such as {@code buffered-body}. */
  public String name() {
    return name;
  }

  long defaultValue() {
    return defaultValue;
  }

  String unit() {
    return unit;
  }

  @Override
  public String toString() {
    return name;
  }
}
