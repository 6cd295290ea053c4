package dev.understudy.stubs.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.coding.BlockingDecoder;
import dev.understudy.http.internal.coding.UnreadableBodyException;
import dev.understudy.http.internal.protocol.Checksums;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.io.SpooledBody;
import dev.understudy.stubs.internal.io.TempFiles;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.values.MessageFields;
import dev.understudy.stubs.internal.values.NewValues;
import dev.understudy.stubs.internal.values.RecordedValues;
import dev.understudy.stubs.internal.values.ValueClassifier;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** The changing values of a request that is being recorded, and the identities that ignore them. */
final class RequestValues {
  private final RecordedExchange exchange;
  private final MessageFields message;
  private final byte[] answerText;
  private final RecordedValues values;
  private final Instant sentAt;

  /**
   * Finds the values.
   *
   * @param message the request without secrets
   * @param matchedHeaders the headers that the stub matches on
   */
  RequestValues(
      RecordedExchange exchange,
      MessageFields message,
      Set<String> matchedHeaders,
      ResponseDraft answer,
      RecordingRules rules,
      ValueClassifier classifier)
      throws IOException {
    this.exchange = exchange;
    this.message = message;
    this.sentAt = exchange.sentAt();
    this.answerText = rules.exact() ? new byte[0] : start(answer);
    StringBuilder echo = new StringBuilder(new String(answerText, UTF_8));
    answer.headers().forEach((name, value) -> echo.append('\n').append(value));
    this.values =
        rules.exact()
            ? RecordedValues.NONE
            : classifier.find(
                exchange.request().method(),
                message,
                sentAt,
                rules.varying(),
                name -> matchedHeaders.stream().anyMatch(name::equalsIgnoreCase),
                value -> echo.indexOf(value) >= 0);
    classifier.noteAnswer(answer.headers(), answerText);
  }

  private static byte[] start(ResponseDraft answer) throws IOException {
    try (InputStream in = BlockingDecoder.open(answer.body().open(), answer.codings())) {
      return in.readNBytes(MessageFields.BIGGEST_BODY);
    } catch (UnreadableBodyException e) {
      return new byte[0];
    }
  }

  /** What goes under {@code metadata.understudy}. */
  Map<String, Object> notes(Function<MessageFields, String> callIdentity) {
    return values.isEmpty()
        ? Map.of()
        : Json.object(
            "values",
            values.toJson(),
            "recordedAt",
            sentAt.truncatedTo(ChronoUnit.MILLIS).toString(),
            "family",
            values.hasRandom() ? callIdentity.apply(values.normalize(message, true)) : null);
  }

  /** The request as it would be in any run. */
  MessageFields normalized() {
    return values.normalize(message, false);
  }

  /** The same for answers that differ only in the values that they repeat. */
  String answerIdentity(ResponseDraft answer, TempFiles scratch) throws IOException {
    if (values.isEmpty() || answerText.length == MessageFields.BIGGEST_BODY) {
      return answer.identity();
    }
    NewValues marks = values.placeholders(message);
    Headers headers = marks.inHeaders(answer.headers());
    byte[] body = marks.inBytes(answerText, MediaType.of(exchange.response().body()));
    if (headers.equals(answer.headers()) && Arrays.equals(body, answerText)) {
      return answer.identity();
    } else if (answerText.length == 0 && answer.body().size() > 0) {
      return answer.identity();
    }
    try (SpooledBody spool = SpooledBody.clear(scratch)) {
      spool.write(body);
      RecordedExchange marked =
          new RecordedExchange(
              exchange.request(),
              exchange.requestBody(),
              exchange
                  .response()
                  .withHeaders(
                      Checksums.without(headers).without("Content-Encoding").without("ETag")),
              spool,
              Headers.empty(),
              List.of(),
              false);
      return new ResponseDraft(marked, Redactor.byName(SecretNames.NONE), scratch).identity();
    }
  }
}
