package dev.understudy.stubs.internal.values;

import dev.understudy.http.internal.redact.Secrets;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Knows the values that protocols make anew for each call, by their context and shape. */
final class ProtocolNonces {
  private static final String CALL = "(request|trace|correlation|span|invocation)(id|key|token)";
  private static final Pattern CALL_HEADER = Pattern.compile(".*" + CALL + "|b3");

  /** Outside headers, a name such as {@code pullRequestId} is a record's. */
  private static final Pattern CALL_FIELD = Pattern.compile("(x|client|parent)?" + CALL);

  private static final Pattern CALL_ID =
      Pattern.compile(
          ".*(idempotency|idempotence|deduplication|clientmutation)(id|key|token)"
              + "|client(request)?token|traceparent|sentrytrace");

  /** An "annonce" is an advertisement. */
  private static final Pattern NONCE = Pattern.compile(".*(?<!an)nonce");

  private static final Pattern LONG_WORD = Pattern.compile("\\S{16}");
  private static final Pattern CACHE_BUSTER =
      Pattern.compile("(?i)_|_dc|_?cb|cache_?bust(er)?|no_?cache|rand(om)?|rnd|preventCache");
  private static final Pattern RANDOM_FRACTION = Pattern.compile("0\\.\\d{12,}");
  private static final Pattern SIGNATURE =
      Pattern.compile(
          "(oauth|xamz|xgoog)?(signature|credential)|sig|sign|hmac|(signature|digest)value|clientassertion");
  private static final Pattern RPC_ID = Pattern.compile("\\$(\\[\\d+]){0,2}\\.id");

  private ProtocolNonces() {}

  /** {@code writes} tells a call that brings its own ID from one that looks an ID up. */
  static @Nullable ValueKind kindOf(Field field, MessageFields message, boolean writes) {
    String place = field.place();
    String value = field.value();
    String name = Secrets.normalize(field.name());
    boolean inHeader = place.startsWith(Field.HEADER);
    if (RPC_ID.matcher(place).matches()) {
      if (hasSibling(field, message, "method")
          && (hasSibling(field, message, "jsonrpc") || hasSibling(field, message, "params[0]"))) {
        return ValueKind.RPC_ID;
      }
    } else if (place.endsWith(".params._meta.progressToken")) {
      return ValueKind.RPC_ID;
    } else if (inHeader && (name.equals("useragent") || name.startsWith("secchua"))) {
      return ValueKind.VERSION;
    } else if (isOAuth(field, message)) {
      return ValueKind.NONCE;
    } else if (place.startsWith(Field.QUERY)
        && ((CACHE_BUSTER.matcher(field.name()).matches() && ValueShapes.isGenerated(value))
            || isEngineIoStamp(field, message)
            || (field.name().length() < 2 && RANDOM_FRACTION.matcher(value).matches()))) {
      return ValueKind.CACHE_BUSTER;
    }
    if (!ValueShapes.isGenerated(value)) {
      return null;
    } else if (SIGNATURE.matcher(name).matches() && LONG_WORD.matcher(value).find()) {
      return writes || inHeader || hasTimeOrNonce(message) ? ValueKind.SIGNATURE : null;
    }
    return NONCE.matcher(name).matches()
            || ((inHeader || writes) && isCallId(name, value, inHeader))
        ? ValueKind.NONCE
        : null;
  }

  /** A signature changes only if what it signs does. Otherwise a reading call looks it up. */
  private static boolean hasTimeOrNonce(MessageFields message) {
    return message.all().stream()
        .anyMatch(
            field ->
                TimeValue.parse(field.value()).isPresent()
                    || field.pieces().stream()
                        .anyMatch(piece -> TimeValue.parse(piece.value()).isPresent())
                    || NONCE.matcher(Secrets.normalize(field.name())).matches());
  }

  private static boolean isCallId(String name, String value, boolean inHeader) {
    return CALL_ID.matcher(name).matches()
        || (inHeader
            ? CALL_HEADER.matcher(name).matches()
            : CALL_FIELD.matcher(name).matches() && isUnique(value));
  }

  /** Whether it is too long or too random to be a number that a service counts up. */
  private static boolean isUnique(String value) {
    return ValueShapes.isRandom(value)
        || LONG_WORD.matcher(value).find()
        || value.matches("\\d{13,}");
  }

  /** Socket.IO's transport stamps each poll, in letters that need not look random. */
  private static boolean isEngineIoStamp(Field field, MessageFields message) {
    return field.name().equals("t") && message.get(Field.QUERY + "EIO") != null;
  }

  private static boolean isOAuth(Field field, MessageFields message) {
    return switch (field.name()) {
      case "state", "nonce", "code_challenge" ->
          (hasSibling(field, message, "client_id") && hasSibling(field, message, "response_type"))
              || (ValueShapes.isRandom(field.value())
                  && Stream.of("client_id", "code", "id_token_hint")
                      .anyMatch(name -> hasSibling(field, message, name)));
      case "code_verifier" -> hasSibling(field, message, "grant_type");
      default -> false;
    };
  }

  private static boolean hasSibling(Field field, MessageFields message, String name) {
    String place = field.place();
    return place.endsWith(field.name())
        && message.get(place.substring(0, place.length() - field.name().length()) + name) != null;
  }
}
