package dev.understudy.stubs.internal.serve;

import dev.understudy.http.Attribute;
import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.http.internal.protocol.Grpc;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.stubs.internal.conversation.GrpcOpening;
import dev.understudy.stubs.internal.conversation.GrpcPlayback;
import dev.understudy.stubs.internal.conversation.MessageValues;
import dev.understudy.stubs.internal.conversation.Transcript;
import dev.understudy.stubs.internal.io.Sha256;
import dev.understudy.stubs.internal.message.ChannelHub;
import dev.understudy.stubs.internal.message.ChannelSettings;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.serve.GrpcOpeningReader.Opened;
import dev.understudy.stubs.internal.serve.GrpcOpeningReader.Recorded;
import dev.understudy.stubs.internal.store.StubCatalog;
import dev.understudy.stubs.internal.store.ValueReplay;
import dev.understudy.transport.StreamMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets recordings answer gRPC calls. A client may wait for an answer before it ends its request, so
 * the stubs are matched against the request's {@link GrpcOpening}.
 */
record GrpcResponder(ChannelHub hub, StubCatalog catalog, ValueReplay values, boolean hasFallback) {
  /** The whole request, while the call has only its opening. */
  private static final Attribute<Opened> OPENED = Attribute.named("opened gRPC request");

  /** Clients take only a few KiB of trailers. */
  private static final int MOST_REPORT_CHARS = 1500;

  static boolean hasOpened(RequestContext call) {
    return call.request().attribute(OPENED).isPresent();
  }

  /** Reads as much of the request as it takes to choose a stub, and then has one chosen. */
  CompletableFuture<Response> open(
      RequestContext call, Supplier<CompletableFuture<Response>> choose) {
    List<Recorded> recordings = new ArrayList<>();
    List<Mapping> others = new ArrayList<>();
    for (Mapping stub : catalog.candidates(call.view())) {
      if (stub.pattern().matchesHead(call.view())) {
        GrpcOpening opening = GrpcOpening.in(stub.part("metadata"));
        if (opening == null) {
          others.add(stub);
        } else {
          recordings.add(new Recorded(stub, opening));
        }
      }
    }
    boolean hasOther = hasFallback || !others.isEmpty();
    if (recordings.isEmpty() && hasOther) {
      return choose.get();
    } else if (!recordings.isEmpty()) {
      call.request().attribute(CallerConnection.KEY).ifPresent(CallerConnection::allowPauses);
    }
    return new GrpcOpeningReader(call, recordings, hasOther, hub.settings().scheduler())
        .read()
        .thenCompose(
            opened -> {
              Body opening = opened.opening();
              call.continueWith(call.request().withAttribute(OPENED, opened));
              call.continueWith(opening == null ? opened.whole() : opening);
              if (opening != null
                  || others.stream().noneMatch(stub -> stub.pattern().needsBody())) {
                call.leaveBodyUnread();
              }
              return choose.get();
            });
  }

  /**
   * Answers an opened call whose stub, if any, has been chosen; {@code usual} answers it as HTTP.
   */
  CompletableFuture<Response> answer(
      RequestContext call, @Nullable Mapping stub, Supplier<CompletableFuture<Response>> usual) {
    Opened opened = call.request().attribute(OPENED).orElseThrow();
    // Where nothing took the body's place, matching may have read it since.
    Body whole = opened.opening() != null ? opened.whole() : call.request().body();
    if (stub != null && GrpcOpening.in(stub.part("metadata")) != null) {
      return usual.get().thenApply(response -> play(call, stub, whole, response));
    } else if (stub != null || hasFallback) {
      call.restartWith(call.request().withBody(whole).withHeaders(call.request().headers()));
      return usual.get();
    }
    whole.close();
    call.continueWith(whole.isBuffered() ? whole : opened.start());
    return usual.get().thenApply(GrpcResponder::asStatus);
  }

  /** A client shows a status's message, but not always the body of a 404. */
  static Response asStatus(Response miss) {
    String report = miss.body().text().strip();
    Response status =
        Response.of(200)
            .withHeaders(
                Grpc.status(
                        Grpc.UNIMPLEMENTED,
                        report.substring(0, Math.min(report.length(), MOST_REPORT_CHARS)))
                    .with("Content-Type", "application/grpc"));
    return miss.attribute(CallOutcome.KEY)
        .map(outcome -> status.withAttribute(CallOutcome.KEY, outcome))
        .orElse(status);
  }

  /** The stub's body is the transcript. An answer of trailers alone has none. */
  private Response play(RequestContext call, Mapping stub, Body request, Response response) {
    if (!Grpc.hasMessages(response)) {
      request.close();
      return response;
    }
    String method = HttpSyntax.printable(call.request().url().path());
    GrpcPlayback.Listener listener =
        new GrpcPlayback.Listener() {
          @Override
          public String missed(StreamMessage sent, @Nullable StreamMessage recorded) {
            String report =
                "Missed a message on "
                    + method
                    + ": got "
                    + describe(sent)
                    + ", but the recording has "
                    + (recorded == null ? "no more" : describe(recorded));
            call.entry.outcome(CallOutcome.missed("nearest: " + stub.label()));
            hub.report(report);
            return report;
          }

          @Override
          public void failed(String cause) {
            call.entry.outcome(CallOutcome.failed(cause));
          }
        };
    ChannelSettings settings = hub.settings();
    Transcript transcript =
        new Transcript(
            response.body(),
            call.request().url(),
            new MessageValues(values, catalog.varying(), call.view(), names -> {}));
    return response
        .withBody(
            GrpcPlayback.of(
                transcript,
                request,
                call.view().limits(),
                settings.timed() ? settings.scheduler() : null,
                listener))
        .withHeaders(response.headers().without("Content-Length"));
  }

  private static String describe(StreamMessage message) {
    byte[] data = message.data();
    String size = data.length + (data.length == 1 ? " byte" : " bytes");
    return message.isClose()
        ? "the request's end"
        : size + " (SHA-256 " + Sha256.of(data).substring(0, 8) + ")";
  }
}
