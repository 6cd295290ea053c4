package dev.understudy.project;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.BufferedRedaction;
import dev.understudy.http.internal.redact.KnownSecrets;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.conversation.MessageValues;
import dev.understudy.stubs.internal.conversation.Transcript;
import dev.understudy.stubs.internal.conversation.TranscriptPlayer;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.store.ValueReplay;
import dev.understudy.stubs.internal.token.Renewal;
import dev.understudy.stubs.internal.token.TokenSigner;
import dev.understudy.stubs.internal.values.MessageFields;
import dev.understudy.stubs.internal.values.RecordedValues;
import dev.understudy.stubs.internal.values.Translation;
import dev.understudy.stubs.internal.values.ValueClassifier;
import dev.understudy.stubs.internal.values.ValueTable;
import dev.understudy.stubs.internal.values.VaryingNames;
import dev.understudy.transport.StreamMessage;
import java.io.IOException;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** The targets for what replay reads: changing values, tokens, and recorded conversations. */
final class ReplayParsers {
  private static final Instant NOW = Instant.parse("2026-01-02T03:04:05Z");
  private static final TokenSigner SIGNER = new TokenSigner(Map::of);

  private ReplayParsers() {}

  /** A request's values survive the disk, and the same request needs no new ones. */
  static void values(byte[] input) {
    Request request = Parsers.request(input);
    if (request == null) {
      return;
    }
    MessageFields recorded = fields(request);
    ValueClassifier classifier = new ValueClassifier();
    RecordedValues found =
        classifier.find(
            request.method(),
            recorded,
            NOW,
            VaryingNames.NONE.with(List.of("name", "$.items[*].code")),
            header -> true,
            value -> true);
    classifier.noteAnswer(request.headers(), recorded.bytes());
    String stored = Json.write(found.toJson());
    RecordedValues values =
        RecordedValues.read(DefinitionNode.of(Json.read(stored, Parsers.LIMITS)));
    assertThat(Json.write(values.toJson())).isEqualTo(stored);
    values.normalize(recorded, true);
    values.placeholders(recorded).inBytes(recorded.bytes(), MediaType.of(request.body()));
    assertThat(values.translate(recorded, NOW, true, new ValueTable()).newValues().labels())
        .isEmpty();

    Request later =
        Parsers.request(new String(input, ISO_8859_1).replace('4', '7').getBytes(ISO_8859_1));
    if (later != null) {
      Translation translation = values.translate(fields(later), NOW, true, new ValueTable());
      translation.apply();
      translation.newValues().inHeaders(request.headers());
      translation.newValues().inBytes(recorded.bytes(), MediaType.of(request.body()));
    }
  }

  private static MessageFields fields(Request request) {
    return MessageFields.of(RequestView.of(request, Parsers.LIMITS));
  }

  /** The input as an answer, and its first two lines as a token's header and claims. */
  static void tokens(byte[] input) throws IOException {
    renew(input);
    String[] lines = new String(input, ISO_8859_1).split("\n", 3);
    if (lines.length == 3) {
      String token = encode(lines[0]) + "." + encode(lines[1]) + ".c2lnbmVkIGJ5IHRoZSBzZXJ2aWNl";
      renew(("{\"id_token\":\"" + token + "\"," + lines[2]).getBytes(ISO_8859_1));
    }
  }

  private static String encode(String part) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(part.getBytes(ISO_8859_1));
  }

  private static void renew(byte[] answer) throws IOException {
    Redactor redactor =
        Redactor.forMatching(SecretNames.DEFAULT, KnownSecrets.latest()).forRecordedAnswer();
    byte[] stored = BufferedRedaction.bytes(answer, MediaType.parse("application/json"), redactor);
    String text = new String(stored, UTF_8);
    Renewal.comparable(text);
    if (Renewal.note(Headers.empty(), text, true, NOW) != null) {
      Response renewed =
          new Renewal(NOW, true)
              .apply(Request.get("/"), Response.ok(Body.wrap(stored)), SIGNER, claims -> claims)
              .toCompletableFuture()
              .join();
      assertThat(renewed.body().length()).isPositive();
    }
  }

  /** A conversation plays to a client that sends what is expected, or fails at a named line. */
  static void transcripts(byte[] input) {
    Request opening = Request.get("http://localhost/chat");
    ValueReplay replay =
        new ValueReplay(new ValueTable(), null, Clock.fixed(NOW, ZoneOffset.UTC), false, true);
    MessageValues values =
        new MessageValues(
            replay, VaryingNames.NONE, RequestView.of(opening, Parsers.LIMITS), names -> {});
    Transcript transcript = new Transcript(Body.wrap(input), opening.url(), values);
    try (TranscriptPlayer player =
        new TranscriptPlayer(transcript, Parsers.LIMITS, null, () -> {})) {
      for (int turn = 0; turn < 4; turn++) {
        for (StreamMessage next = player.next(); next != null; next = player.next()) {
          assertThat(next.kind()).isNotNull();
        }
        for (StreamMessage expected : player.expected().stream().limit(1).toList()) {
          player.answer(
              expected.withData(
                  new String(expected.data(), ISO_8859_1).replace('4', '7').getBytes(ISO_8859_1)));
          player.answer(expected);
        }
      }
    } catch (IllegalArgumentException refused) {
      assertThat(refused).hasMessageStartingWith("line ");
    }
  }
}
