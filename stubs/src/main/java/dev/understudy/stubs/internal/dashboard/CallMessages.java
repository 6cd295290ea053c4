package dev.understudy.stubs.internal.dashboard;

import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.stubs.internal.conversation.MessageMasking;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.message.MessageEvent;
import dev.understudy.stubs.internal.message.MessageJournal;
import dev.understudy.transport.StreamMessage;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** What the dashboard shows of the messages on a WebSocket. */
final class CallMessages {
  private static final int MOST_MESSAGES = 200;
  private static final int MOST_CHARS = 2000;

  private CallMessages() {}

  /** The latest messages of the call with this id, passed through the redactor of their side. */
  static Map<String, Object> of(String callId, MessageJournal journal, Redactor ofClient) {
    List<MessageEvent> all =
        journal.snapshot().events().stream()
            .filter(event -> event.channel().id().equals(callId))
            .toList();
    int earlier = Math.max(0, all.size() - MOST_MESSAGES);
    Redactor ofServer = ofClient.forAnswer();
    List<Map<String, Object>> latest =
        all.stream()
            .skip(earlier)
            .map(event -> row(event, event.fromClient() ? ofClient : ofServer))
            .toList();
    return Json.object(
        "earlier",
        earlier,
        "latest",
        latest,
        "masked",
        latest.stream().anyMatch(row -> row.containsKey("masked")));
  }

  private static Map<String, Object> row(MessageEvent event, Redactor redactor) {
    StreamMessage message = event.message();
    boolean isBinary = message.kind() == StreamMessage.Kind.BINARY;
    // More than is shown, so that a secret at the end of what is shown is still recognized.
    StreamMessage start =
        message.withData(
            Arrays.copyOf(message.data(), Math.min(message.data().length, 8 * MOST_CHARS)));
    String text = isBinary ? "" : MessageMasking.redact(start, redactor).asText();
    return Json.object(
        "time", event.time().toString(),
        "fromClient", event.fromClient(),
        "size", event.size(),
        "close", message.isClose() ? message.code() : null,
        "text",
            isBinary
                ? null
                : text.length() > MOST_CHARS ? text.substring(0, MOST_CHARS) + "..." : text,
        "masked", (isBinary || text.equals(start.asText())) ? null : true,
        "miss", event.miss());
  }
}
