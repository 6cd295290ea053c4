package dev.understudy.client;

import dev.understudy.http.HttpException;

/** A call was redirected more often than {@link ClientBuilder#maxRedirects} allows. */
public final class TooManyRedirectsException extends HttpException {
  private static final long serialVersionUID = 1;

  /** Creates one whose message names the limit and where the redirects led. */
  public TooManyRedirectsException(String message) {
    super(message);
  }
}
