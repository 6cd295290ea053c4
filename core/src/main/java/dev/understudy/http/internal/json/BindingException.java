package dev.understudy.http.internal.json;

/** A failure of Jackson 2 or 3, which is the cause. */
public final class BindingException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String location;

  /** The line is below 1 if it is unknown. */
  public BindingException(String message, int line, int column, Exception cause) {
    super(message, cause, false, false);
    this.location = line < 1 ? "" : " (line " + line + ", column " + column + ")";
  }

  /** The place in the JSON, in brackets after a space, or else empty. */
  public String location() {
    return location;
  }
}
