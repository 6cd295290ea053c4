package dev.understudy.play;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Form;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import org.apache.pekko.stream.javadsl.AsPublisher;
import org.apache.pekko.stream.javadsl.Sink;
import org.apache.pekko.stream.javadsl.Source;
import org.apache.pekko.util.ByteString;
import org.reactivestreams.FlowAdapters;
import play.api.Application;
import play.api.libs.typedmap.TypedMap;
import play.api.mvc.CookieHeaderEncoding;
import play.api.mvc.EssentialAction;
import play.api.mvc.FlashCookieBaker;
import play.api.mvc.RequestHeader;
import play.api.mvc.Result;
import play.api.mvc.SessionCookieBaker;
import play.api.mvc.request.RemoteConnection;
import play.api.mvc.request.RequestTarget;
import play.http.HttpEntity;
import play.libs.streams.Accumulator;
import scala.Option;
import scala.Tuple2;
import scala.collection.immutable.Map;
import scala.collection.immutable.Map$;
import scala.collection.immutable.Seq;
import scala.jdk.javaapi.CollectionConverters;
import scala.jdk.javaapi.FutureConverters;

/** Does for a Play application what Play's server does: runs its actions, and streams both ways. */
final class PlayHandler implements Handler {
  private final Application application;
  private final CookieHeaderEncoding cookies;
  private final SessionCookieBaker sessions;
  private final FlashCookieBaker flashes;

  PlayHandler(Application application) {
    this.application = application;
    cookies = application.injector().instanceOf(CookieHeaderEncoding.class);
    sessions = application.injector().instanceOf(SessionCookieBaker.class);
    flashes = application.injector().instanceOf(FlashCookieBaker.class);
  }

  @Override
  public CompletionStage<Response> handle(Request request) {
    // Actions may block, so they start on Play's threads and not on the caller's.
    return completedFuture(request)
        .thenComposeAsync(this::answer, application.actorSystem().dispatcher());
  }

  private CompletionStage<Response> answer(Request request) {
    RequestHeader head = head(request);
    return completedFuture(head)
        .thenCompose(routed -> run(routed, request.body()))
        .exceptionallyCompose(
            failure ->
                FutureConverters.asJava(
                    application.errorHandler().onServerError(head, cause(failure))))
        .thenApply(
            result ->
                response(
                    result
                        .bakeCookies(cookies, sessions, flashes, !head.flash().isEmpty())
                        .asJava()));
  }

  private static Throwable cause(Throwable failure) {
    return failure instanceof CompletionException && failure.getCause() != null
        ? failure.getCause()
        : failure;
  }

  private CompletionStage<Result> run(RequestHeader head, Body body) {
    Tuple2<RequestHeader, play.api.mvc.Handler> routed =
        application.requestHandler().handlerForRequest(head);
    Tuple2<RequestHeader, play.api.mvc.Handler> staged =
        play.api.mvc.Handler$.MODULE$.applyStages(routed._1(), routed._2());
    if (!(staged._2() instanceof EssentialAction action)) {
      return completedFuture(
          play.mvc.Results.status(501, "PlayApp runs actions only; a WebSocket needs Play's server")
              .asScala());
    }
    Accumulator<ByteString, Result> parser = action.apply(staged._1()).asJava();
    return body.length() == 0
        ? parser.run(application.materializer())
        : parser.run(
            Source.fromPublisher(FlowAdapters.toPublisher(body.publisher()))
                .map(ByteString::fromByteBuffer),
            application.materializer());
  }

  private RequestHeader head(Request request) {
    InetAddress caller =
        request
            .remoteAddress()
            .map(InetSocketAddress::getAddress)
            .orElseGet(InetAddress::getLoopbackAddress);
    return application
        .requestFactory()
        .createRequestHeader(
            RemoteConnection.apply(caller, request.url().scheme().equals("https"), Option.empty()),
            request.method(),
            RequestTarget.apply(
                request.url().target(),
                request.url().path(),
                query(request.url().queryParameters())),
            request.version(),
            headers(request),
            TypedMap.empty());
  }

  private static Map<String, Seq<String>> query(Form form) {
    return Map$.MODULE$.from(
        seq(form.names().stream().map(name -> new Tuple2<>(name, seq(form.all(name)))).toList()));
  }

  /** Play reads the host, and whether there is a body, from the headers alone. */
  private static play.api.mvc.Headers headers(Request request) {
    Headers headers = request.headers();
    if (!headers.contains("Host")) {
      headers =
          headers.with(
              "Host", request.url().isAbsolute() ? request.url().authority() : "localhost");
    }
    long length = request.body().length();
    if (length != 0 && !headers.contains("Content-Length")) {
      headers =
          length < 0
              ? headers.with("Transfer-Encoding", "chunked")
              : headers.with("Content-Length", Long.toString(length));
    }
    List<Tuple2<String, String>> pairs = new ArrayList<>();
    headers.forEach((name, value) -> pairs.add(new Tuple2<>(name, value)));
    return new play.api.mvc.Headers(seq(pairs));
  }

  private static <T> Seq<T> seq(List<T> items) {
    return CollectionConverters.asScala(items).toList();
  }

  private Response response(play.mvc.Result result) {
    Headers.Builder headers = Headers.builder();
    result
        .headers()
        .forEach(
            (name, value) -> {
              if (name.equalsIgnoreCase("Set-Cookie")) {
                // Play keeps all cookies in one value.
                for (String cookie : value.split(cookies.SetCookieHeaderSeparator(), -1)) {
                  headers.add(name, cookie);
                }
              } else {
                headers.add(name, value);
              }
            });
    Response response =
        Response.of(result.status()).withHeaders(headers.build()).withBody(body(result.body()));
    Response typed =
        result
            .body()
            .contentType()
            .map(type -> response.withHeader("Content-Type", type))
            .orElse(response);
    return result.reasonPhrase().map(typed::withStatusText).orElse(typed);
  }

  private Body body(HttpEntity entity) {
    if (entity instanceof HttpEntity.Strict strict) {
      return strict.data().isEmpty() ? Body.empty() : Body.wrap(strict.data().toArray());
    }
    Flow.Publisher<ByteBuffer> chunks =
        subscriber ->
            entity
                .dataStream()
                .map(ByteString::toByteBuffer)
                .runWith(Sink.asPublisher(AsPublisher.WITHOUT_FANOUT), application.materializer())
                .subscribe(FlowAdapters.toSubscriber(subscriber));
    return Body.stream(chunks, entity.contentLength().orElse(-1L));
  }
}
