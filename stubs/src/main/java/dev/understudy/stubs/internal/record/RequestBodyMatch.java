package dev.understudy.stubs.internal.record;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.Url;
import dev.understudy.http.internal.coding.UnreadableBodyException;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.BufferedRedaction;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.ScrubbingStream;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.stubs.internal.io.SpooledBody;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.ContentDecoding;
import dev.understudy.stubs.internal.redact.WildcardMatchers;
import dev.understudy.stubs.internal.replay.BodyPatterns;
import dev.understudy.stubs.internal.replay.RequestDigest;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a stub knows its request's body.
 *
 * @param patterns the keys that go into the stub's request
 * @param digest what stands in for them when the body is too big or cannot be read
 * @param sample the body, if the patterns leave parts of it open although it has no secret
 * @param operation the SOAP or RPC operation that it names, or nothing
 * @param content the decoded body without secrets, or an empty one if only its digest is kept
 */
record RequestBodyMatch(
    Map<String, Object> patterns,
    @Nullable Map<String, Object> digest,
    @Nullable String sample,
    String operation,
    Body content) {
  /** The biggest decoded body that is written into a stub. */
  static final int INLINE = 1024 * 1024;

  private static final Pattern OPERATION =
      Pattern.compile(
          "[<:]Body\\b[^<>]*+>\\s*+<(?:[\\w.-]++:)?([\\w.-]++)|\"(?:operationName|method)\"\\s*+:\\s*+\"([\\w./-]++)\"");

  private static final Pattern BOUNDARY =
      Pattern.compile(
          "(?im)^content-type: *+multipart/[^\\r\\n]{1,200}?\\s*+boundary=\"?([^\";\\r\\n]++)");

  static RequestBodyMatch of(Request request, SpooledBody body, Redactor redactor)
      throws IOException {
    if (request.attribute(RecordedExchange.BODY_UNREAD).isPresent()) {
      return new RequestBodyMatch(Map.of(), null, null, "", Body.empty());
    } else if (body.size() == 0) {
      return absent();
    }
    MediaType type = MediaType.of(request.body());
    try {
      byte[] bytes;
      try (InputStream in = ContentDecoding.open(body.open(), request.headers(), body.head())) {
        bytes = in.readNBytes(INLINE + 1);
      }
      if (bytes.length == 0) {
        return absent();
      } else if (bytes.length <= INLINE && !hasNestedBinary(bytes, type)) {
        return inline(BufferedRedaction.bytes(bytes, type, redactor), type, request.url());
      }
      if (redactor.names().isOn() && !body.isClearFile()) {
        ScrubbingStream.copy(
            ContentDecoding.open(body.open(), request.headers(), body.head()),
            type,
            redactor,
            OutputStream.nullOutputStream());
      }
    } catch (UnreadableBodyException e) {
      // It may hold secrets, so only its digest is kept.
    }
    List<String> ignored = List.copyOf(redactor.fields());
    return new RequestBodyMatch(
        Map.of(),
        Json.object(
            "sha256",
            RequestDigest.of(request, body, ignored, true),
            "ignoredFields",
            ignored.isEmpty() ? null : ignored),
        null,
        "",
        Body.empty());
  }

  private static RequestBodyMatch absent() {
    return new RequestBodyMatch(
        Json.object("bodyPatterns", List.of(Json.object("absent", true))),
        null,
        null,
        "",
        Body.empty());
  }

  /** No matcher can leave a boundary open and still compare the binary data around it. */
  private static boolean hasNestedBinary(byte[] bytes, MediaType type) {
    return type.isMultipart()
        && BOUNDARY.matcher(new String(bytes, ISO_8859_1)).find()
        && TextDecoding.strict(bytes, UTF_8).isEmpty();
  }

  static RequestBodyMatch inline(byte[] bytes, MediaType type, Url url) {
    String text = TextDecoding.decode(bytes, type.charset().orElse(UTF_8));
    Matcher found = OPERATION.matcher(text);
    String operation =
        !found.find() ? "" : WildcardMatchers.shown(found.group(found.group(1) == null ? 2 : 1));
    if (type.isMultipart()) {
      try {
        List<Part> parts =
            Body.wrap(bytes)
                .withContentType(
                    "multipart/mixed; boundary="
                        + HttpSyntax.quote(type.parameter("boundary").orElse("")))
                .multipart()
                .parts();
        if (!parts.isEmpty()) {
          return new RequestBodyMatch(
              Json.object(
                  "multipartPatterns",
                  parts.stream().map(part -> part(part, url)).toList(),
                  "bodyPatterns",
                  List.of(Json.object("matches", exactCount(parts.size())))),
              null,
              null,
              operation,
              Body.wrap(bytes));
        }
      } catch (BodyFormatException | LimitExceededException e) {
        // Malformed parts are matched as plain bytes.
      }
    }
    Map<String, Object> pattern = BodyPatterns.of(bytes, type, url);
    boolean open =
        pattern.containsKey("enablePlaceholders")
            || pattern.containsKey("matches")
            || (pattern.containsKey("equalToJson") && Json.write(pattern).contains("${json-unit."));
    return new RequestBodyMatch(
        Json.object("bodyPatterns", List.of(pattern)),
        null,
        open && !WildcardMatchers.in(text) ? text : null,
        operation,
        Body.wrap(bytes));
  }

  /** Part patterns alone would also admit a request with more parts. */
  private static String exactCount(int parts) {
    return "(?>(?:.*?\\n)??(--[^\\r\\n]++)\\r?\\n)(?>.*?\\n\\1\\r?\\n){"
        + (parts - 1)
        + "}(?!.*?\\n\\1\\r?\\n).*";
  }

  private static Map<String, Object> part(Part part, Url url) {
    StringBuilder disposition = new StringBuilder();
    part.name().ifPresent(name -> disposition.append(parameter("name", name)));
    part.fileName().ifPresent(name -> disposition.append(parameter("filename", name)));
    boolean isField =
        MediaType.parse(part.headers().first("Content-Disposition").orElse(""))
            .essence()
            .equals("form-data");
    return Json.object(
        "matchingType",
        "ANY",
        "headers",
        isField && !disposition.isEmpty()
            ? Json.object("Content-Disposition", Json.object("matches", disposition + ".*"))
            : null,
        "bodyPatterns",
        List.of(content(part, url)));
  }

  /** The boundaries of a part that has parts itself are new in each call. */
  private static Map<String, Object> content(Part part, Url url) {
    MediaType type = MediaType.of(part.body());
    String boundary = type.parameter("boundary").orElse("");
    if (!type.isMultipart() || boundary.isEmpty()) {
      return BodyPatterns.of(part.body().bytes(), type, url);
    }
    String text = new String(part.body().bytes(), UTF_8);
    List<String> boundaries =
        Stream.concat(
                Stream.of(boundary), BOUNDARY.matcher(text).results().map(found -> found.group(1)))
            .toList();
    for (String each : boundaries) {
      text =
          text.replaceAll(
              "(?m)(^--|boundary=\"?)" + Pattern.quote(each) + "(?=[-\";\\s]|$)",
              "$1" + Redactor.ANY);
    }
    return WildcardMatchers.matcher(WildcardMatchers.withAnyOrigin(text, url), "[^\\r\\n]*");
  }

  /** Clients escape and encode unusual characters in different ways, so those are left open. */
  private static String parameter(String name, String value) {
    String regex =
        Stream.of(value.split("[^ !#-\\[\\]-~]+", -1))
            .map(WildcardMatchers::quote)
            .collect(Collectors.joining(".+"));
    return "(?=.*\\b" + name + "(\\*=.*'|=\"?)" + regex + "(\"|;|$))";
  }
}
