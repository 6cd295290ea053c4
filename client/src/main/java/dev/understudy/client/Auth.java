package dev.understudy.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.util.Base64;
import java.util.concurrent.CompletionStage;

/** Credentials, and the way to present them. */
public final class Auth implements Filter {
  private final String name;
  private final Filter filter;

  private Auth(String name, Filter filter) {
    this.name = name;
    this.filter = filter;
  }

  /** Sends Basic credentials (RFC 7617) in UTF-8 with each request, without waiting to be asked. */
  public static Auth basic(String user, String password) {
    String value =
        "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
    return new Auth(
        "Basic", (request, next) -> next.handle(request.withHeader("Authorization", value)));
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    return filter.apply(request, next);
  }

  @Override
  public String toString() {
    return name;
  }
}
