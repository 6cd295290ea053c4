package dev.understudy.stubs.internal.token;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.Checksums;
import dev.understudy.http.internal.protocol.HttpDates;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.UnsignedJwt;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.internal.io.BodyChecksums;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a recorded answer holds that replay must make valid again: tokens, the key set that verifies
 * them, and cookies. A stub has it under {@code metadata.understudy.renew}.
 *
 * @param at when the answer was given
 * @param inBody whether the body has tokens or is a key set
 */
public record Renewal(Instant at, boolean inBody) {
  /** The biggest body whose tokens are signed. */
  public static final int MOST_BYTES = 1024 * 1024;

  private static final AtomicBoolean PREPARING = new AtomicBoolean();
  private static final Pattern CLIENT_SECRET = Pattern.compile("(?:^|&)client_secret=([^&]++)");

  /** These differ between two tokens for the same grant. */
  private static final List<String> INCIDENTAL_CLAIMS =
      List.of("iat", "nbf", "exp", "auth_time", "jti", "at_hash", "c_hash", "s_hash");

  /**
   * The note for an answer as it is stored, or null if it has nothing to renew. A key set needs
   * keys of ours only where tokens are {@code redacted}.
   */
  public static @Nullable Map<String, Object> note(
      Headers headers, String body, boolean redacted, Instant sentAt) {
    Instant at = headers.first("Date").flatMap(HttpDates::parse).orElse(sentAt);
    boolean inBody = hasToken(body) || (redacted && KeySets.isOne(body));
    boolean inHead =
        headers.all("Set-Cookie").stream().anyMatch(cookie -> CookieExpiry.isAhead(cookie, at));
    for (int i = 0; i < headers.size(); i++) {
      inHead |= hasToken(headers.value(i));
    }
    return inBody || inHead
        ? Json.object("at", at.getEpochSecond(), "body", inBody ? true : null)
        : null;
  }

  /** Reads a note, and starts making a key if one is likely to be needed, so that no call waits. */
  public static @Nullable Renewal of(DefinitionNode note) {
    if (note.isPresent() && note.get("body").bool(false) && PREPARING.compareAndSet(false, true)) {
      Threads.workers().execute(TokenSigner::prepare);
    }
    return note.isPresent()
        ? new Renewal(
            Instant.ofEpochSecond(note.get("at").longValue()), note.get("body").bool(false))
        : null;
  }

  public static boolean hasToken(String text) {
    return text.contains("." + Redactor.MASK) && UnsignedJwt.PATTERN.matcher(text).find();
  }

  /** The text with each token spelt out as its lasting claims, to compare two answers by. */
  public static String comparable(String text) {
    return UnsignedJwt.PATTERN
        .matcher(text)
        .replaceAll(token -> Matcher.quoteReplacement(lastingClaims(token)));
  }

  private static String lastingClaims(MatchResult token) {
    try {
      Map<String, Object> claims = TokenRenewal.members(TokenRenewal.decode(token.group(2)));
      claims.keySet().removeAll(INCIDENTAL_CLAIMS);
      return Json.write(claims);
    } catch (IllegalArgumentException malformed) {
      return token.group();
    }
  }

  /**
   * Renews the answer, on a worker.
   *
   * @param edit what replay has changed in the answer's JSON, to be changed in claims too
   */
  public CompletionStage<Response> apply(
      Request request, Response response, TokenSigner signer, UnaryOperator<String> edit) {
    return (inBody ? response.buffer() : completedFuture(response))
        .thenApplyAsync(
            whole -> {
              Instant now = Instant.now();
              long seconds = now.getEpochSecond() - at.getEpochSecond();
              TokenRenewal tokens = new TokenRenewal(signer, seconds, edit, clientSecret(request));
              Response renewed = whole.withHeaders(inHead(whole.headers(), tokens, now));
              return inBody ? inBody(renewed, tokens, signer) : renewed;
            },
            Threads.workers());
  }

  private Headers inHead(Headers headers, TokenRenewal tokens, Instant now) {
    Headers.Builder renewed = Headers.builder();
    headers.forEach(
        (name, value) ->
            renewed.add(
                name,
                tokens.in(
                    name.equalsIgnoreCase("Set-Cookie")
                        ? CookieExpiry.renew(value, at, now)
                        : value)));
    return renewed.build();
  }

  private static Response inBody(Response response, TokenRenewal tokens, TokenSigner signer) {
    byte[] bytes = response.body().bytes();
    String text = new String(bytes, UTF_8);
    byte[] renewed =
        KeySets.isOne(text)
            ? KeySets.withOwnKeys(text, signer).getBytes(UTF_8)
            : tokens.in(new String(bytes, ISO_8859_1)).getBytes(ISO_8859_1);
    Headers trailers = Checksums.without(response.body().trailers());
    Body body = Body.wrap(renewed).withContentType(response.body().contentType().orElse(null));
    return response
        .withHeaders(BodyChecksums.update(response.headers(), bytes, renewed))
        .withBody(
            trailers.isEmpty()
                ? body
                : body.withStream(body.publisher(), -1).withTrailers(() -> trailers));
  }

  /** OpenID Connect signs an HMAC token with the secret that the client has just sent. */
  private static @Nullable String clientSecret(Request request) {
    String authorization = request.header("Authorization").orElse("");
    if (authorization.regionMatches(true, 0, "Basic ", 0, 6)) {
      try {
        String pair =
            new String(Base64.getDecoder().decode(authorization.substring(6).trim()), UTF_8);
        return PercentEncoding.decode(pair.substring(pair.indexOf(':') + 1), UTF_8);
      } catch (IllegalArgumentException notBase64) {
        return null;
      }
    }
    Matcher field =
        CLIENT_SECRET.matcher(
            request.body().isBuffered() ? new String(request.body().bytes(), ISO_8859_1) : "");
    return field.find() ? PercentEncoding.decodeForm(field.group(1), UTF_8) : null;
  }
}
