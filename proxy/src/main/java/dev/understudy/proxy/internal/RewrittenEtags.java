package dev.understudy.proxy.internal;

import dev.understudy.http.Headers;
import java.util.List;

/** The entity tags of rewritten bodies, whose bytes are not those that the target tagged. */
public final class RewrittenEtags {
  public static final String ENDING = "-rewritten\"";

  private RewrittenEtags() {}

  /** A request's headers, with the target's own tags in its conditions. */
  public static Headers forTarget(Headers headers) {
    // If-Range keeps our tag: the target then sends the whole body, not a part that would not fit.
    for (String condition : List.of("If-Match", "If-None-Match")) {
      headers = HeaderEdits.map(headers, condition, tags -> tags.replace(ENDING, "\""));
    }
    return headers;
  }
}
