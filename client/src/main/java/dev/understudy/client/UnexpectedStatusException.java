package dev.understudy.client;

import dev.understudy.http.HttpException;
import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.HttpSyntax;

/** A typed call got an answer whose status stands for no value. */
public final class UnexpectedStatusException extends HttpException {
  private static final long serialVersionUID = 1;
  private final int status;
  private final transient Response response;

  UnexpectedStatusException(Response response) {
    super(
        response.url()
            + " answered "
            + response.status()
            + " "
            + HttpSyntax.printable(response.statusText())
            + " instead of 2xx");
    this.status = response.status();
    this.response = response;
  }

  /** The status code. */
  public int status() {
    return status;
  }

  /** The answer, whose body is buffered. It is not serialized with the exception. */
  public Response response() {
    return response;
  }
}
