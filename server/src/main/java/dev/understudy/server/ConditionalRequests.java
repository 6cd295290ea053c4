package dev.understudy.server;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.HttpDates;
import dev.understudy.transport.server.ErrorResponses;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Conditional requests and byte ranges (RFC 9110, sections 13 and 14). */
final class ConditionalRequests {
  private static final Pattern TAG = Pattern.compile("(W/)?\"([^\"]*)\"");
  private static final Pattern RANGE = Pattern.compile("([0-9]*)-([0-9]*)");
  private static final int MOST_RANGES = 32;

  private record Range(long first, long last) {
    long length() {
      return last - first + 1;
    }
  }

  private ConditionalRequests() {}

  static Response answer(Request request, StaticResource resource) {
    boolean reads = request.method().equals("GET") || request.method().equals("HEAD");
    Response validators = Response.of(200).withHeader("ETag", '"' + resource.tag() + '"');
    if (request.headers().contains("If-Match")
        ? !lists(request, "If-Match", resource, false)
        : changedSince(request, "If-Unmodified-Since", resource).orElse(false)) {
      return ErrorResponses.text(412);
    }
    if (request.headers().contains("If-None-Match")
        ? lists(request, "If-None-Match", resource, true)
        : reads && !changedSince(request, "If-Modified-Since", resource).orElse(true)) {
      return reads ? validators.withStatus(304) : ErrorResponses.text(412);
    }
    Response head =
        resource
            .modified()
            .map(at -> validators.withHeader("Last-Modified", HttpDates.format(at)))
            .orElse(validators)
            .withHeader("Accept-Ranges", "bytes")
            .withHeader("X-Content-Type-Options", "nosniff");
    List<Range> ranges =
        request.method().equals("GET") && stillCurrent(request, resource)
            ? request.header("Range").map(text -> ranges(text, resource.length())).orElse(null)
            : null;
    if (ranges == null) {
      return head.withBody(resource.slice(0, resource.length()));
    } else if (ranges.isEmpty()) {
      return ErrorResponses.text(416).withHeader("Content-Range", "bytes */" + resource.length());
    } else if (ranges.size() == 1) {
      Range range = ranges.get(0);
      return head.withStatus(206)
          .withHeader("Content-Range", describe(range, resource))
          .withBody(resource.slice(range.first(), range.length()));
    }
    List<Part> parts =
        ranges.stream()
            .map(
                range ->
                    Part.of(
                        Headers.of(
                            "Content-Type",
                            resource.type(),
                            "Content-Range",
                            describe(range, resource)),
                        resource.slice(range.first(), range.length())))
            .toList();
    return head.withStatus(206)
        .withBody(Body.multipart(Multipart.of("multipart/byteranges", parts)));
  }

  private static String describe(Range range, StaticResource resource) {
    return "bytes " + range.first() + "-" + range.last() + "/" + resource.length();
  }

  private static boolean lists(
      Request request, String header, StaticResource resource, boolean weakCounts) {
    String value = String.join(",", request.headers().all(header));
    return value.equals("*")
        || TAG.matcher(value)
            .results()
            .anyMatch(
                tag -> tag.group(2).equals(resource.tag()) && (weakCounts || tag.group(1) == null));
  }

  /** Empty if either date is missing, so that the condition is ignored. */
  private static Optional<Boolean> changedSince(
      Request request, String header, StaticResource resource) {
    return request
        .header(header)
        .flatMap(HttpDates::parse)
        .flatMap(
            since -> resource.modified().map(at -> at.getEpochSecond() > since.getEpochSecond()));
  }

  private static boolean stillCurrent(Request request, StaticResource resource) {
    return request
        .header("If-Range")
        .map(
            value ->
                value.equals('"' + resource.tag() + '"')
                    || resource.modified().map(HttpDates::format).filter(value::equals).isPresent())
        .orElse(true);
  }

  /** The satisfiable ranges; null if the header is malformed or asks for more than the whole. */
  private static @Nullable List<Range> ranges(String header, long length) {
    if (!header.regionMatches(true, 0, "bytes=", 0, 6) || length == 0) {
      return null;
    }
    List<String> items =
        Arrays.stream(header.substring(6).split(",", -1))
            .map(String::trim)
            .filter(item -> !item.isEmpty())
            .toList();
    if (items.isEmpty() || items.size() > MOST_RANGES) {
      return null;
    }
    List<Range> ranges = new ArrayList<>();
    for (String item : items) {
      Matcher range = RANGE.matcher(item);
      if (!range.matches() || item.equals("-")) {
        return null;
      }
      boolean suffix = range.group(1).isEmpty();
      long first = suffix ? Math.max(0, length - number(range.group(2))) : number(range.group(1));
      long last = suffix || range.group(2).isEmpty() ? Long.MAX_VALUE : number(range.group(2));
      if (last < first) {
        return null;
      } else if (first < length) {
        ranges.add(new Range(first, Math.min(last, length - 1)));
      }
    }
    return ranges.stream().mapToLong(Range::length).sum() > length ? null : ranges;
  }

  private static long number(String digits) {
    try {
      return Long.parseLong(digits);
    } catch (NumberFormatException beyondAnyFile) {
      return Long.MAX_VALUE;
    }
  }
}
