package dev.understudy.proxy;

import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.HopByHopHeaders;
import dev.understudy.proxy.internal.HeaderEdits;
import dev.understudy.proxy.internal.ProxyAttributes;
import java.util.Arrays;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Sets and removes headers of requests and responses, in the order that the rules were given. */
public final class HeaderRules implements Filter {
  private final Function<Request, Request> requestRules;
  private final Function<Response, Response> responseRules;

  private HeaderRules(Builder builder) {
    requestRules = builder.requestRules;
    responseRules = builder.responseRules;
  }

  /** Starts without any rule. */
  public static Builder builder() {
    return new Builder();
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    return next.handle(requestRules.apply(request)).thenApply(responseRules);
  }

  /**
   * Collects rules. Each method throws {@link IllegalArgumentException} for a malformed name or
   * value, and for a header that belongs to the connection or the framing. Not safe for several
   * threads.
   */
  public static final class Builder {
    private Function<Request, Request> requestRules = Function.identity();
    private Function<Response, Response> responseRules = Function.identity();

    private Builder() {}

    /** Gives each request this one value. A {@code Host} set here reaches the target. */
    public Builder setRequestHeader(String name, String value) {
      check(name, value);
      requestRules =
          requestRules.andThen(request -> keptEndToEnd(request, name).withHeader(name, value));
      if (name.equalsIgnoreCase("Host")) {
        requestRules =
            requestRules.andThen(request -> request.withAttribute(ProxyAttributes.OWN_HOST, true));
      }
      return this;
    }

    /** Takes a header off each request. */
    public Builder removeRequestHeader(String name) {
      check(name, "");
      requestRules = requestRules.andThen(request -> request.withoutHeader(name));
      return this;
    }

    /** Gives each response this one value. */
    public Builder setResponseHeader(String name, String value) {
      check(name, value);
      responseRules = responseRules.andThen(response -> response.withHeader(name, value));
      return this;
    }

    /** Takes a header off each response. */
    public Builder removeResponseHeader(String name) {
      check(name, "");
      responseRules = responseRules.andThen(response -> response.withoutHeader(name));
      return this;
    }

    /** Creates the filter. */
    public HeaderRules build() {
      return new HeaderRules(this);
    }

    private static void check(String name, String value) {
      Headers.builder().add(name, value);
      if (HopByHopHeaders.isAlways(name) || name.equalsIgnoreCase("Content-Length")) {
        throw new IllegalArgumentException(
            "No rule can change " + name + ", which each connection sets for itself");
      }
    }

    /** A caller could otherwise undo the rule by naming the header in {@code Connection}. */
    private static Request keptEndToEnd(Request request, String name) {
      return request.withHeaders(
          HeaderEdits.map(
              request.headers(),
              "Connection",
              value ->
                  Arrays.stream(value.split(",", -1))
                      .filter(token -> !token.trim().equalsIgnoreCase(name))
                      .collect(Collectors.joining(","))));
    }
  }
}
