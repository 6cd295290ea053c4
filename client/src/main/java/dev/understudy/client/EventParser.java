package dev.understudy.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.call.UpstreamFailures;
import dev.understudy.http.internal.stream.StreamTransform;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Parses an event stream as the HTML standard says (section 9.2.6), one event per poll. */
final class EventParser implements StreamTransform<ServerSentEvent> {
  private static final int MAX_RETRY_DIGITS = 18;
  private final Limits limits;
  private final long maxEventBytes;
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();
  private final StringBuilder data = new StringBuilder();
  private ByteBuffer input = ByteBuffer.allocate(0);
  private boolean firstLine = true;
  private boolean afterReturn;
  private String type = "";
  private String id = "";
  private @Nullable Duration retry;

  EventParser(Limits limits) {
    this.limits = limits;
    this.maxEventBytes = limits.get(Limit.BUFFERED_BODY);
  }

  @Override
  public void feed(ByteBuffer piece) {
    input = piece.duplicate();
  }

  @Override
  public void end() {}

  @Override
  public @Nullable ServerSentEvent poll() {
    while (input.hasRemaining()) {
      byte next = input.get();
      boolean restOfLineEnd = afterReturn && next == '\n';
      afterReturn = next == '\r';
      if (next != '\r' && next != '\n') {
        if ((long) line.size() + data.length() >= maxEventBytes) {
          throw UpstreamFailures.upstream(
              new LimitExceededException(Limit.BUFFERED_BODY, limits, "A server-sent event"));
        }
        line.write(next);
      } else if (!restOfLineEnd) {
        ServerSentEvent event = endLine();
        if (event != null) {
          return event;
        }
      }
    }
    return null;
  }

  private @Nullable ServerSentEvent endLine() {
    String text = line.toString(UTF_8);
    line.reset();
    if (firstLine && text.startsWith("\uFEFF")) {
      text = text.substring(1);
    }
    firstLine = false;
    if (text.isEmpty()) {
      return dispatch();
    }
    int colon = text.indexOf(':');
    if (colon < 0) {
      field(text, "");
    } else {
      field(
          text.substring(0, colon),
          text.substring(colon + (text.startsWith(" ", colon + 1) ? 2 : 1)));
    }
    return null;
  }

  private void field(String name, String value) {
    if (name.equals("data")) {
      data.append(value).append('\n');
    } else if (name.equals("event")) {
      type = value;
    } else if (name.equals("id") && value.indexOf(0) < 0) {
      id = value;
    } else if (name.equals("retry")
        && !value.isEmpty()
        && value.chars().allMatch(c -> c >= '0' && c <= '9')) {
      retry =
          Duration.ofMillis(
              value.length() > MAX_RETRY_DIGITS ? Long.MAX_VALUE : Long.parseLong(value));
    }
  }

  private @Nullable ServerSentEvent dispatch() {
    ServerSentEvent event =
        data.isEmpty()
            ? null
            : new ServerSentEvent(
                type.isEmpty() ? "message" : type, data.substring(0, data.length() - 1), id, retry);
    data.setLength(0);
    type = "";
    return event;
  }
}
