package dev.understudy.stubs.internal.record;

import java.util.List;

/**
 * How exchanges become stubs.
 *
 * @param headers more request headers to match on
 * @param fromBrowser whether the exchanges are a browser's, whose incidental headers other callers
 *     need not send
 */
public record Rules(
    SecretNames secrets, boolean perHost, List<String> headers, boolean fromBrowser) {
  public Rules forBrowser() {
    return new Rules(secrets, perHost, headers, true);
  }
}
