package dev.understudy.server;

import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.HttpDates;
import java.time.Instant;

/** Dates a response, as an origin server must (RFC 9110, section 6.6.1). */
final class DateHeader {
  private record Formatted(long second, String text) {}

  private static volatile Formatted latest = new Formatted(-1, "");

  private DateHeader() {}

  static Response addIfAbsent(Response response) {
    if (response.headers().contains("Date")) {
      return response;
    }
    long second = System.currentTimeMillis() / 1000;
    Formatted now = latest;
    if (now.second() != second) {
      now = new Formatted(second, HttpDates.format(Instant.ofEpochSecond(second)));
      latest = now;
    }
    return response.withAddedHeader("Date", now.text());
  }
}
