package dev.understudy.stubs.internal.journal;

import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.outcome.ContractResult;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One call. It is filled in as the call goes on, and holds nothing of the connection. */
public final class JournalEntry {
  private static final long MOST_DECOMPRESSED = Runtime.getRuntime().maxMemory() / 64;

  /** The head of a request, and who sent it. */
  public record Head(
      String method,
      Url url,
      Headers headers,
      @Nullable InetSocketAddress caller,
      String version) {}

  /** A response. Its body is in {@code body}, not in {@code head}. */
  public record Answer(Response head, BodyPrefix body) {}

  /** A caller that is no longer connected. */
  private record PastCaller(InetSocketAddress remoteAddress, String version)
      implements CallerConnection {
    @Override
    public InetSocketAddress localAddress() {
      return new InetSocketAddress(0);
    }

    @Override
    public boolean usedAbsoluteForm() {
      return false;
    }

    @Override
    public void sendInterim(Response interim) {}
  }

  private final long idHigh;
  private final long idLow;
  private final long startedMillis;
  private final long startedNanos = System.nanoTime();
  private final Head head;
  private final BodyPrefix requestBody;
  private volatile @Nullable Answer answer;
  private volatile CallOutcome outcome = CallOutcome.PENDING;
  private volatile @Nullable Mapping stub;
  private volatile @Nullable ContractResult contract;
  private volatile long tookNanos = -1;
  private long delayMillis;

  // These three belong to the journal, and are guarded by it.
  long cost;
  long revision;
  boolean listed;

  JournalEntry(long idHigh, long idLow, long startedMillis, Head head, BodyPrefix requestBody) {
    this.idHigh = idHigh;
    this.idLow = idLow;
    this.startedMillis = startedMillis;
    this.head = head;
    this.requestBody = requestBody;
  }

  public String id() {
    return new UUID(idHigh, idLow).toString();
  }

  public Instant startedAt() {
    return Instant.ofEpochMilli(startedMillis);
  }

  public Head head() {
    return head;
  }

  public BodyPrefix requestBody() {
    return requestBody;
  }

  public @Nullable Answer answer() {
    return answer;
  }

  public CallOutcome outcome() {
    return outcome;
  }

  /** The stub that matched. */
  public @Nullable Mapping stub() {
    return stub;
  }

  /** What a contract made of the call, if one checked it. */
  public @Nullable ContractResult contract() {
    return contract;
  }

  public void contract(ContractResult contract) {
    this.contract = contract;
  }

  public boolean isMiss() {

    return outcome.kind().equals("missed");
  }

  /** Whether there is an answer, and both bodies were kept in full. */
  public boolean isWhole() {
    Answer given = answer;
    return given != null && given.body().isWhole() && requestBody.isWhole();
  }

  public boolean isFinished() {
    return tookNanos >= 0;
  }

  /** From the request's head to the answer's last byte, or until now. */
  public long nanos() {
    return isFinished() ? tookNanos : System.nanoTime() - startedNanos;
  }

  public long delayMillis() {
    return delayMillis;
  }

  public void delayMillis(long millis) {
    delayMillis = millis;
  }

  public void stub(@Nullable Mapping stub) {
    this.stub = stub;
  }

  public void outcome(CallOutcome outcome) {
    this.outcome = outcome;
  }

  void answer(Answer answer) {
    this.answer = answer;
  }

  void finish(long nanos) {
    tookNanos = nanos;
  }

  /** The request, with as much of its body as was kept. */
  public Request request() {
    Request request =
        Request.of(head.method(), head.url())
            .withBody(requestBody.body())
            .withHeaders(head.headers());
    InetSocketAddress caller = head.caller();
    return caller == null
        ? request
        : request.withAttribute(CallerConnection.KEY, new PastCaller(caller, head.version()));
  }

  /** The response, with as much of its body as was kept. */
  public Optional<Response> response() {
    return Optional.ofNullable(answer)
        .map(
            given ->
                given.head().withBody(given.body().body()).withHeaders(given.head().headers()));
  }

  public RequestView view(Limits limits) {
    return RequestView.of(request(), forKeptBodies(limits));
  }

  /**
   * The limits for reading a body from the journal. A few kept bytes may expand to many, and a list
   * or a report holds several escaped copies of them.
   */
  public static Limits forKeptBodies(Limits limits) {
    return limits.get(Limit.DECOMPRESSED_BODY) <= MOST_DECOMPRESSED
        ? limits
        : limits.with(Limit.DECOMPRESSED_BODY, MOST_DECOMPRESSED);
  }

  /** One line, without credentials or control characters. */
  @Override
  public String toString() {
    Answer given = answer;

    return HttpSyntax.printable(
        head.method()
            + " "
            + Secrets.maskUrl(head.url().target())
            + " -> "
            + (given == null ? "" : given.head().status() + " ")
            + outcome
            + " "
            + TimeUnit.NANOSECONDS.toMillis(nanos())
            + " ms");
  }
}
