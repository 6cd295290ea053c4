package dev.understudy.contracts.internal.schema;

/** The way that a value travels, which decides whether a one-way property belongs in it. */
public enum Direction {
  REQUEST("readOnly"),
  RESPONSE("writeOnly");

  /** The keyword that marks a property as not sent this way. */
  final String unsent;

  Direction(String unsent) {
    this.unsent = unsent;
  }
}
