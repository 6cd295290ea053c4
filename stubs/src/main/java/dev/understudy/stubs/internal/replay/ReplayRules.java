package dev.understudy.stubs.internal.replay;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Attribute;
import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.Checksums;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.http.internal.stream.Sinks;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.proxy.internal.AddressRewriter;
import dev.understudy.stubs.internal.io.Sha256;
import dev.understudy.stubs.internal.io.SpooledBody;
import dev.understudy.stubs.internal.io.TempFiles;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.token.Renewal;
import dev.understudy.stubs.internal.token.TokenSigner;
import dev.understudy.stubs.internal.values.AnswerRewriter;
import dev.understudy.stubs.internal.values.NewValues;
import dev.understudy.stubs.internal.values.RecordedRequest;
import dev.understudy.stubs.internal.values.RecordedValues;
import dev.understudy.stubs.internal.values.VaryingNames;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What a recorded stub says under {@code metadata.understudy} about matching and answering, beyond
 * what the common format can.
 */
public final class ReplayRules {
  private static final Attribute<Map<DigestForm, String>> DIGESTS =
      Attribute.named("digests of the body, by how they were computed");

  private static final Attribute<Optional<String>> MESSAGE_ID =
      Attribute.named("message ID of a digested body");

  /** The bytes that the service sent, for a stub that holds them decoded. */
  private record Encoded(
      String header,
      int position,
      String coding,
      long decodedLength,
      String decodedSha256,
      Body body) {}

  private record DigestForm(List<String> ignoredFields, boolean version2) {}

  private final int version;
  private final RecordedValues values;
  private final String recordedAt;
  private final boolean literal;
  private final boolean relates;
  private final @Nullable String digest;
  private final DigestForm digestForm;
  private final List<String> headerOrder;
  private final Headers trailers;
  private final @Nullable Encoded encoded;
  private final @Nullable String origin;
  private final @Nullable Renewal renewal;
  private final List<PacedEvents.Timing> timing;

  private ReplayRules(DefinitionNode notes) {
    version = notes.get("version").integer(1);
    values = RecordedValues.read(notes.get("values"));
    recordedAt = notes.get("recordedAt").text("");
    literal = notes.get("literal").bool(false);
    relates = notes.get("relatesTo").bool(false);
    digest = notes.get("requestDigest").get("sha256").textOrNull();
    digestForm =
        new DigestForm(texts(notes.get("requestDigest").get("ignoredFields")), version >= 2);
    headerOrder = texts(notes.get("headerOrder"));
    origin = notes.get("origin").textOrNull();
    renewal = Renewal.of(notes.get("renew"));
    timing =
        notes.get("timing").items().stream()
            .map(
                event ->
                    new PacedEvents.Timing(
                        event.get("at").longValue(0), event.get("bytes").longValue()))
            .toList();
    DefinitionNode coded = notes.get("encoded");
    try {
      Headers.Builder fields = Headers.builder();
      notes
          .get("trailers")
          .fields()
          .forEach((name, values) -> texts(values).forEach(value -> fields.add(name, value)));
      trailers = fields.build();
      encoded =
          !coded.isPresent()
              ? null
              : new Encoded(
                  coded.get("header").text(),
                  coded.get("position").integer(0),
                  coded.get("coding").text(),
                  coded.get("decodedLength").longValue(),
                  coded.get("decodedSha256").text(),
                  Body.wrap(Base64.getDecoder().decode(coded.get("base64").text())));
    } catch (DefinitionException e) {
      throw e;
    } catch (IllegalArgumentException e) {
      throw notes.problem(Futures.describe(e));
    }
  }

  /**
   * Reads a stub's {@code metadata}, as a tree or a {@link DefinitionNode}. Gives null if there is
   * nothing of ours in it.
   *
   * @throws DefinitionException if it is malformed
   */
  public static @Nullable ReplayRules of(@Nullable Object metadata) {
    DefinitionNode root =
        metadata instanceof DefinitionNode node ? node : DefinitionNode.of(metadata);
    return root.isObject() && root.get("understudy").isObject()
        ? new ReplayRules(root.get("understudy"))
        : null;
  }

  private static List<String> texts(DefinitionNode node) {
    return node.isPresent() && !node.isList()
        ? List.of(node.text())
        : node.items().stream().map(DefinitionNode::text).toList();
  }

  /** The values of the request that may be others on replay. */
  public RecordedValues values() {
    return values;
  }

  /** When it was recorded, as text that sorts by time; empty if it has no changing values. */
  public String recordedAt() {
    return recordedAt;
  }

  /** The stub's {@code request} by its fields, or null if it matches in one spelling only. */
  public @Nullable RecordedRequest request(DefinitionNode pattern, VaryingNames named) {
    return RecordedRequest.of(pattern, values, named, version >= 2);
  }

  /** What the stub's body matchers judge. The first format kept S3's chunk framing. */
  public RequestView bodyView(RequestView request) {
    return version >= 2 ? request.unframed() : request;
  }

  /** Whether global templating must leave the stub alone. */
  public boolean isLiteral() {
    return literal;
  }

  /** Whether the stub knows its request's body by a digest only. */
  public boolean needsDigest() {
    return digest != null;
  }

  /** Whether the body is the recorded one, for a request that has been through {@link #digest}. */
  public boolean accepts(Request request) {
    return digest == null
        || request.attribute(DIGESTS).map(all -> digest.equals(all.get(digestForm))).orElse(false);
  }

  /**
   * Computes the body digests that these stubs need. The returned request has them attached, and
   * its body must still be read or closed.
   */
  public static CompletionStage<Request> digest(Request request, Collection<ReplayRules> stubs) {
    SpooledBody spool =
        SpooledBody.forBody(TempFiles.system(), request.headers(), SecretNames.DEFAULT);
    return Sinks.drain(request.body().publisher(), spool::add)
        .thenApplyAsync(
            none -> {
              try {
                Map<DigestForm, String> digests = new HashMap<>();
                for (ReplayRules stub : stubs) {
                  if (stub.needsDigest() && !digests.containsKey(stub.digestForm)) {
                    digests.put(
                        stub.digestForm,
                        RequestDigest.of(
                            request,
                            spool,
                            stub.digestForm.ignoredFields(),
                            stub.digestForm.version2()));
                  }
                }
                Body body = request.body();
                // The stream stays readable after the file is deleted, so no file is left behind.
                Body again =
                    body.isRepeatable()
                        ? body
                        : body.withStream(Sources.blocking(spool.open()), spool.size());
                return request
                    .withBody(again)
                    .withHeaders(request.headers())
                    .withAttribute(DIGESTS, digests)
                    .withAttribute(
                        MESSAGE_ID, RelatesTo.messageId(spool.open(), request.headers()));
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            },
            Threads.workers())
        .whenComplete((digested, failure) -> spool.close());
  }

  /** Restores what the stub format lost: header order, coding, event times and trailers. */
  public CompletionStage<Response> answer(
      Request request, Response response, boolean timedEvents, Scheduler scheduler) {
    if (request.attribute(DIGESTS).isPresent()) {
      request.body().close();
    }
    Response ordered =
        headerOrder.isEmpty() ? response : response.withHeaders(inOrder(response.headers()));
    // The body of a 101 is a transcript, whose values change message by message as it is played.
    NewValues changed = response.status() == 101 ? null : newValues(request);
    if (changed == null || !timing.isEmpty()) {
      return restore(request, ordered, changed, timedEvents ? scheduler : null);
    }
    return AnswerRewriter.apply(ordered, changed)
        .thenCompose(rewritten -> restore(request, rewritten, null, null));
  }

  private @Nullable NewValues newValues(Request request) {
    Optional<NewValues> values = request.attribute(NewValues.KEY);
    return (relates ? messageId(request) : Optional.<String>empty())
        .map(id -> values.orElseGet(NewValues::none).withElement("RelatesTo", id))
        .or(() -> values)
        .filter(any -> !any.isEmpty())
        .orElse(null);
  }

  /** Events are timed by their recorded lengths, so their values change only after that. */
  private CompletionStage<Response> restore(
      Request request, Response ordered, @Nullable NewValues inEvents, @Nullable Scheduler pace) {
    Optional<AddressRewriter> move = move(request);
    Encoded original = encoded;
    if (original != null
        && move.isEmpty()
        && timing.isEmpty()
        && ordered.body().length() == original.decodedLength()
        && AcceptedCodings.accepts(
            request.headers(),
            ContentCodings.of(Headers.of("Content-Encoding", original.coding())))) {
      return ordered.buffer().thenApply(whole -> withTrailers(withOriginal(whole, original)));
    }
    Response answer =
        original == null ? ordered : ordered.withHeaders(Checksums.without(ordered.headers()));
    if (!timing.isEmpty()) {
      Body body = answer.body();
      answer =
          answer.withBody(
              body.withStream(
                  PacedEvents.of(body, timing, pace),
                  answer.headers().contains("Content-Length") ? body.length() : -1));
    }
    CompletionStage<Response> related =
        inEvents == null ? completedFuture(answer) : AnswerRewriter.apply(answer, inEvents);
    return related
        .thenCompose(
            ready ->
                move.isPresent() ? move.get().inResponse(request, ready) : completedFuture(ready))
        .thenApply(this::withTrailers);
  }

  /** Makes the tokens and cookies of a finished answer valid again. */
  public CompletionStage<Response> renew(Request request, Response answer, TokenSigner signer) {
    return renewal == null
        ? completedFuture(answer)
        : renewal.apply(
            request,
            answer,
            signer,
            claims -> {
              String moved = move(request).map(to -> to.inText(claims)).orElse(claims);
              return request
                  .attribute(NewValues.KEY)
                  .map(values -> values.inText(moved))
                  .orElse(moved);
            });
  }

  private Optional<AddressRewriter> move(Request request) {
    return origin == null || !request.url().isAbsolute()
        ? Optional.empty()
        : AddressRewriter.between(origin, request.url().origin());
  }

  private static Optional<String> messageId(Request request) {
    return request
        .attribute(MESSAGE_ID)
        .orElseGet(
            () ->
                request.body().isBuffered()
                    ? RelatesTo.messageId(request.body().inputStream(), request.headers())
                    : Optional.empty());
  }

  private Headers inOrder(Headers headers) {
    Map<String, Iterator<String>> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    Headers.Builder ordered = Headers.builder();
    BiConsumer<String, String> addNext =
        (name, unused) -> {
          Iterator<String> rest = values.computeIfAbsent(name, key -> headers.all(key).iterator());
          if (rest.hasNext()) {
            ordered.add(name, rest.next());
          }
        };
    headerOrder.forEach(name -> addNext.accept(name, ""));
    headers.forEach(addNext);
    return ordered.build();
  }

  /** A body that somebody has edited wins over the original bytes. */
  private static Response withOriginal(Response response, Encoded original) {
    if (!Sha256.of(response.body().bytes()).equals(original.decodedSha256())) {
      return response.withHeaders(Checksums.without(response.headers()));
    }
    Response coded = response.withBody(original.body());
    Headers.Builder headers = Headers.builder();
    int position = Math.max(0, Math.min(original.position(), coded.headers().size()));
    for (int i = 0; i <= coded.headers().size(); i++) {
      if (i == position) {
        headers.add(original.header(), original.coding());
      }
      if (i < coded.headers().size()) {
        headers.add(coded.headers().name(i), coded.headers().value(i));
      }
    }
    return coded.withHeaders(headers.build());
  }

  private Response withTrailers(Response response) {
    Body body = response.body();
    return trailers.isEmpty()
        ? response
        : response.withBody(body.withStream(body.publisher(), -1).withTrailers(() -> trailers));
  }
}
