package dev.understudy.stubs.internal.json;

import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import org.jspecify.annotations.Nullable;

/** A definition cannot be read or is invalid. The message says where, and why. */
public final class DefinitionException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  private final int line;
  private final String path;
  private final String pointer;
  private final String problem;
  private final boolean syntax;

  DefinitionException(
      int line,
      String path,
      String pointer,
      String problem,
      boolean syntax,
      @Nullable Throwable cause) {
    super(place(line, path) + problem, cause);
    this.line = line;
    this.path = path;
    this.pointer = pointer;
    this.problem = problem;
    this.syntax = syntax;
  }

  static DefinitionException syntax(int line, String problem, @Nullable Throwable cause) {
    return new DefinitionException(Math.max(line, 0), "", "", problem, true, cause);
  }

  static DefinitionException limitExceeded(Limit limit, Limits limits, int line, String what) {
    LimitExceededException cause = new LimitExceededException(limit, limits, what);
    return syntax(line, String.valueOf(cause.getMessage()), cause);
  }

  private static String place(int line, String path) {
    if (line > 0) {
      return "line " + line + (path.isEmpty() ? "" : ", " + path) + ": ";
    }
    return path.isEmpty() ? "" : path + ": ";
  }

  /** The line, counted from 1, or 0 if it is unknown. */
  public int line() {
    return line;
  }

  /** The place in the tree, such as {@code request.bodyPatterns[0]}; empty for the root. */
  public String path() {
    return path;
  }

  /** The same place as a JSON pointer. */
  public String pointer() {
    return pointer;
  }

  /** The cause, without the place. */
  public String problem() {
    return problem;
  }

  /** Whether the text could not be read as JSON or YAML at all. */
  public boolean isSyntax() {
    return syntax;
  }
}
