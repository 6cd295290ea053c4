package dev.understudy.stubs.internal.record;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Attribute;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.coding.UnreadableBodyException;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.Grpc;
import dev.understudy.http.internal.redact.KnownSecrets;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.internal.io.SpooledBody;
import dev.understudy.stubs.internal.outcome.Advice;
import dev.understudy.transport.websocket.WebSocketHandshake;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/** A recorder at work: taps the exchanges that pass, and saves them into one folder. */
public final class RecordingSession {
  /** On a request: when it was sent, if that was not just now. */
  public static final Attribute<Instant> SENT_AT = Attribute.named("time of sending");

  /** Gives a finished exchange, or the reason why there is none. */
  interface Source {
    RecordedExchange get() throws IOException;
  }

  /** Gives a stub to save, or the reason why there is none. */
  interface Drafting {
    StubDraft get() throws IOException;
  }

  /** Saves a stub, and may add advice. */
  private interface Saving {
    RecordingStore.SavedFile run(List<Advice> advice) throws IOException;
  }

  /** Bounds the memory of drafting: a big request takes half the permits, any other one. */
  private static final int PERMITS = 16;

  private final RecordingRules rules;
  private final Consumer<SaveResult> listener;
  private final Scheduler clock;
  private final StubFolderWriter folder;
  private final RecordingStore store;
  private final StubDrafter drafter;
  private final Semaphore memory = new Semaphore(PERMITS, true);
  private final Set<ExchangeRecorder> inFlight = ConcurrentHashMap.newKeySet();
  private final Advice.Given advised = new Advice.Given();
  private final OpenConversations conversations = new OpenConversations();
  private final WebSocketRecordings webSockets = new WebSocketRecordings(this, conversations);
  private volatile boolean closed;

  /** Reads the folder, which it creates if need be. */
  public RecordingSession(
      Path root,
      RecordingRules rules,
      boolean refresh,
      Consumer<SaveResult> listener,
      Scheduler clock)
      throws IOException {
    this.rules = rules;
    this.listener = listener;
    this.clock = clock;
    this.folder = new StubFolderWriter(root);
    this.store = new RecordingStore(folder, refresh);
    this.drafter = new StubDrafter(folder);
  }

  /** Passes a call on; {@code attachResult} lets the response carry the result to come. */
  public CompletionStage<Response> record(
      Request request,
      Handler next,
      BiFunction<Response, CompletionStage<SaveResult>, Response> attachResult) {
    if (closed || request.method().equals("CONNECT")) {
      return next.handle(request);
    } else if (Grpc.isCall(request)) {
      return new GrpcRecorder(this, conversations, request).record(next, attachResult);
    }
    CompletableFuture<Response> answer = new CompletableFuture<>();
    Body body = request.body();
    // Buffer a small body first, since the service may answer without reading it.
    boolean small =
        !body.isRepeatable()
            && body.length() > 0
            && body.length() <= Math.min(Sources.PIECE, body.limits().get(Limit.BUFFERED_BODY))
            && !request.headers().contains("Expect");
    CompletionStage<Request> ready = small ? request.buffer() : completedFuture(request);
    ready
        .thenCompose(sent -> pass(sent, next, attachResult, answer))
        .whenComplete(
            (response, failure) -> {
              if (failure != null) {
                answer.completeExceptionally(Futures.unwrap(failure));
              } else if (!answer.complete(response)) {
                response.close();
              }
            });
    return answer;
  }

  private CompletionStage<Response> pass(
      Request request,
      Handler next,
      BiFunction<Response, CompletionStage<SaveResult>, Response> attachResult,
      CompletableFuture<Response> answer) {
    ExchangeRecorder recorder =
        new ExchangeRecorder(
            this,
            request.attribute(SENT_AT).isPresent()
                ? request
                : request.withAttribute(SENT_AT, Instant.now()));
    inFlight.add(recorder);
    CompletionStage<Response> call = Futures.call(next, recorder.tapped());
    answer.whenComplete(
        (response, failure) -> {
          if (answer.isCancelled()) {
            Futures.cancel(call);
          }
        });
    return call.whenComplete(
            (response, failure) -> {
              if (failure != null) {
                recorder.discard();
              }
            })
        .thenCompose(
            response -> {
              if (!closed && WebSocketHandshake.isOpened(response)) {
                recorder.discard();
                return webSockets.record(request, response, attachResult);
              } else if (closed
                  || response.status() < 200
                  || response.attribute(Forwarder.FAILURE).isPresent()) {
                recorder.discard();
                return completedFuture(response);
              }
              return recorder.answered(attachResult.apply(response, recorder.result()));
            });
  }

  /** Saves an exchange from a browser's export, whose bodies are in memory. It blocks. */
  public SaveResult saveImported(Request request, Response response, boolean showsCredentials) {
    if (closed) {
      throw new IllegalStateException("The recorder is closed");
    }
    return attempt(
        request,
        response,
        rules.forBrowser(!showsCredentials),
        () -> RecordedExchange.of(request, response, folder, rules.secrets()));
  }

  /** Saves and reports. */
  SaveResult attempt(Request request, Response response, RecordingRules rules, Source source) {
    return report(
        request,
        response,
        rules,
        advice -> {
          try (RecordedExchange exchange = source.get();
              StubDraft draft = draft(exchange, rules)) {
            RecordingStore.SavedFile saved = store.put(draft, exchange::matches);
            AddressAdvice.on(exchange).ifPresent(advice::add);
            return saved;
          }
        });
  }

  /** The stub of two heads without bodies, which also matches on these request headers. */
  StubDraft draftHeads(Request request, Response response, List<String> headers)
      throws IOException {
    try (RecordedExchange heads = RecordedExchange.of(request, response, folder, rules.secrets())) {
      return draft(heads, rules.matching(headers));
    }
  }

  /** Saves a stub that was drafted elsewhere, and reports. */
  SaveResult saveDraft(Request request, Response response, Drafting drafting) {
    return report(
        request,
        response,
        rules,
        advice -> {
          try (StubDraft draft = drafting.get()) {
            return store.put(draft, older -> false);
          }
        });
  }

  private SaveResult report(Request request, Response response, RecordingRules rules, Saving save) {
    RecordingStore.SavedFile saved = null;
    String problem = null;
    List<Advice> advice = new ArrayList<>();
    try {
      saved = save.run(advice);
    } catch (NotRecordedException e) {
      problem = e.getMessage();
    } catch (UnreadableBodyException e) {
      problem =
          "the answer cannot be cleared of secrets, because "
              + e.getMessage()
              + ". Turn redaction off to record it as it is";
    } catch (IOException e) {
      problem = "cannot write to " + folder.mappings().getParent() + ": " + describe(e);
    } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
      LoggerFactory.getLogger(RecordingSession.class).debug("Recording failed", e);
      problem = "it cannot be described as a stub: " + e.getClass().getSimpleName();
    }
    SaveResult result =
        new SaveResult(
            request.method(),
            drafter.shown(request, rules),
            response.status(),
            saved == null ? null : saved.file(),
            saved != null && saved.repeat(),
            problem,
            advice.stream().filter(advised::isNew).toList());
    try {
      listener.accept(result);
    } catch (RuntimeException | AssertionError e) {
      LoggerFactory.getLogger(RecordingSession.class).error("The recorder's listener failed", e);
    }
    return result;
  }

  /** What went wrong with a file. The JDK often gives nothing but the path as the message. */
  public static String describe(IOException failure) {
    if (failure instanceof FileSystemException e && e.getReason() == null) {
      String kind =
          e instanceof FileAlreadyExistsException
              ? "is in the way"
              : e instanceof NoSuchFileException
                  ? "does not exist"
                  : e instanceof AccessDeniedException ? "may not be accessed" : "cannot be used";
      return e.getFile() + " " + kind;
    }
    return Futures.describe(failure);
  }

  private StubDraft draft(RecordedExchange exchange, RecordingRules rules) throws IOException {
    boolean big =
        exchange.requestBody().size() > StoredBody.INLINE
            || !ContentCodings.of(exchange.request().headers()).isEmpty();
    int permits = big ? PERMITS / 2 : 1;
    memory.acquireUninterruptibly(permits);
    try {
      return drafter.draft(exchange, rules, ResponseDraft.Inlining.READABLE);
    } finally {
      memory.release(permits);
    }
  }

  /** A URL as a report may show it. */
  public String shown(String url) {
    return Secrets.maskUrl(Redactor.forDisplay(rules.secrets(), KnownSecrets.latest()).url(url));
  }

  RecordingRules rules() {
    return rules;
  }

  StubDrafter drafter() {
    return drafter;
  }

  StubFolderWriter folder() {
    return folder;
  }

  Scheduler clock() {
    return clock;
  }

  SpooledBody spoolFor(Headers headers) {
    return SpooledBody.forBody(folder, headers, rules.secrets());
  }

  void forget(ExchangeRecorder recorder) {
    inFlight.remove(recorder);
  }

  /**
   * Waits for the saves that are under way, saves open event streams and conversations, and gives
   * up the rest.
   */
  public void close() {
    Threads.checkMayBlock("Closing a recorder");
    closed = true;
    inFlight.forEach(ExchangeRecorder::stop);
    conversations.close();
  }
}
