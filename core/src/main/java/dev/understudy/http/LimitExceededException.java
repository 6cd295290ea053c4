package dev.understudy.http;

/** Something was refused because it is over a {@link Limit}. */
public final class LimitExceededException extends HttpException {
  private static final long serialVersionUID = 1;

  private final String limitName;

  /**
   * Creates one that names the limit and its value.
   *
   * @param what starts the sentence, as in "The request body"
   */
  public LimitExceededException(Limit limit, Limits limits, String what) {
    this(limit, limits, what, "");
  }

  /** Creates one whose message ends with advice on what to do instead. */
  public LimitExceededException(Limit limit, Limits limits, String what, String advice) {
    super(
        what
            + " is over the "
            + limit
            + " limit of "
            + limits.get(limit)
            + " "
            + limit.unit()
            + (advice.isEmpty() ? "" : "; " + advice));
    this.limitName = limit.name();
  }

  /** The limit that was passed. */
  public Limit limit() {
    return Limit.all().stream()
        .filter(limit -> limit.name().equals(limitName))
        .findFirst()
        .orElseThrow();
  }
}
