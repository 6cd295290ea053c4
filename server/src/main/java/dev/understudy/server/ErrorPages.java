package dev.understudy.server;

import dev.understudy.http.Body;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.UpstreamFailures;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.transport.server.ErrorResponses;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.CompletionStage;
import org.slf4j.LoggerFactory;

/** Turns an application's failures into responses, with a stack trace except in prod mode. */
record ErrorPages(Mode mode) implements Filter {
  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    return ResponseStages.finish(
        Futures.call(next, request),
        (response, failure) ->
            failure == null
                    || failure instanceof StatusException
                    || request.cancellation().isCancelled()
                ? ResponseStages.orRefusal(response, failure)
                : page(request, failure));
  }

  private Response page(Request request, Throwable failure) {
    int status = UpstreamFailures.statusFor(failure);
    if (status != 500) {
      return ErrorResponses.text(status, Futures.describe(failure));
    }
    String call = request.method() + " " + HttpSyntax.printable(request.url().toString());
    LoggerFactory.getLogger(Application.class).error("The application failed on {}", call, failure);
    if (mode == Mode.PROD) {
      return ErrorResponses.text(500);
    }
    StringWriter trace = new StringWriter();
    failure.printStackTrace(new PrintWriter(trace));
    String html =
        "<!doctype html>\n<title>Internal Server Error</title>\n<h1>"
            + escape(Futures.describe(failure))
            + "</h1>\n<p>"
            + escape(call)
            + " failed. In prod mode this page does not show why.</p>\n<pre>"
            + escape(trace.toString())
            + "</pre>\n";
    return Response.of(500, Body.html(html))
        .withHeader("Content-Security-Policy", "default-src 'none'");
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }
}
