package dev.understudy.stubs.internal.record;

import dev.understudy.http.Request;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.proxy.internal.ProxyAttributes;
import dev.understudy.stubs.internal.values.VaryingNames;
import java.util.List;
import java.util.stream.Stream;

/**
 * How exchanges become stubs.
 *
 * @param headers more request headers to match on
 * @param fromBrowser whether the exchanges are a browser's, whose incidental headers other callers
 *     need not send
 * @param sanitized whether credentials may have been removed, so that their absence means nothing
 * @param exact whether no value of a request is taken to change
 */
public record RecordingRules(
    SecretNames secrets,
    boolean perHost,
    List<String> headers,
    boolean fromBrowser,
    boolean sanitized,
    VaryingNames varying,
    boolean exact) {
  /** Rules that find changing values by themselves. */
  public RecordingRules(
      SecretNames secrets, boolean perHost, List<String> headers, boolean fromBrowser) {
    this(secrets, perHost, headers, fromBrowser, false, VaryingNames.NONE, false);
  }

  /** Whether the stub also matches on the host, as it always does behind a forward proxy. */
  boolean isPerHost(Request request) {
    return (perHost || ProxyAttributes.isNamed(request)) && request.url().isAbsolute();
  }

  /** The same rules, with more request headers to match on. */
  RecordingRules matching(List<String> more) {
    List<String> all = Stream.concat(headers.stream(), more.stream()).toList();
    return new RecordingRules(secrets, perHost, all, fromBrowser, sanitized, varying, exact);
  }

  public RecordingRules forBrowser(boolean sanitized) {
    return new RecordingRules(secrets, perHost, headers, true, sanitized, varying, exact);
  }
}
