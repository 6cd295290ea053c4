package dev.understudy.http.internal.protocol;

import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.text.PercentEncoding;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How gRPC appears in HTTP messages. gRPC-Web is another protocol. */
public final class Grpc {
  public static final String STATUS = "grpc-status";
  public static final String MESSAGE = "grpc-message";

  public static final int UNKNOWN = 2;
  public static final int RESOURCE_EXHAUSTED = 8;
  public static final int UNIMPLEMENTED = 12;
  public static final int INTERNAL = 13;

  /** Matches the values of {@code Content-Type} that mean gRPC. */
  public static final Pattern TYPE = Pattern.compile("(?i)application/grpc([+; ].*)?");

  private static final Pattern TIMEOUT = Pattern.compile("(\\d{1,8})([HMSmun])");
  private static final List<ChronoUnit> UNITS =
      List.of(
          ChronoUnit.HOURS,
          ChronoUnit.MINUTES,
          ChronoUnit.SECONDS,
          ChronoUnit.MILLIS,
          ChronoUnit.MICROS,
          ChronoUnit.NANOS);

  private Grpc() {}

  /** Whether it is a gRPC call, which exists only on HTTP/2. */
  public static boolean isCall(Request request) {
    return request.version().equals("HTTP/2") && hasType(request.headers());
  }

  /** Whether the headers announce a body of gRPC messages. */
  public static boolean hasType(Headers headers) {
    return headers.first("Content-Type").filter(TYPE.asMatchPredicate()).isPresent();
  }

  /** Whether messages may follow this head, unlike an HTTP error or an answer of trailers alone. */
  public static boolean hasMessages(Response response) {
    return response.status() == 200
        && hasType(response.headers())
        && !response.headers().contains(STATUS);
  }

  /** The time that the caller gives the call, if it has a deadline. */
  public static Optional<Duration> timeout(Request request) {
    return request
        .header("grpc-timeout")
        .map(TIMEOUT::matcher)
        .filter(Matcher::matches)
        .map(
            value ->
                Duration.of(
                    Long.parseLong(value.group(1)), UNITS.get("HMSmun".indexOf(value.group(2)))));
  }

  /** The fields that end a call with this status. The message is any text. */
  public static Headers status(int code, String message) {
    Headers fields = Headers.of(STATUS, Integer.toString(code));
    return message.isEmpty()
        ? fields
        : fields.with(MESSAGE, PercentEncoding.encode(message).replace("%20", " ").strip());
  }

  /** The status code in these fields, or {@link #UNKNOWN} if they have none. */
  public static int codeOf(Headers fields) {
    return fields
        .first(STATUS)
        .filter(code -> code.matches("\\d{1,9}"))
        .map(Integer::parseInt)
        .orElse(UNKNOWN);
  }

  /** The status message in these fields, as text. */
  public static String messageOf(Headers fields) {
    return PercentEncoding.decode(fields.first(MESSAGE).orElse(""), StandardCharsets.UTF_8);
  }
}
