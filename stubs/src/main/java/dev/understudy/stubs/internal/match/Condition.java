package dev.understudy.stubs.internal.match;

import java.util.List;
import java.util.Locale;

/** One thing that a pattern asks of a request, besides its method and URL. */
interface Condition {
  /** What conditions look at, in the order in which they are tested. */
  enum Subject {
    SCHEME(3),
    HOST(10),
    PORT(10),
    CLIENT_IP(3),
    HEADER(1),
    QUERY(1),
    COOKIE(1),
    PATH_PARAMETER(1),
    FORM(1),
    BODY(1),
    MULTIPART(1);

    /** Its weight in a distance. These are WireMock's, so that both find the same nearest stub. */
    final int weight;

    Subject(int weight) {
      this.weight = weight;
    }

    boolean isAddress() {
      return compareTo(CLIENT_IP) <= 0;
    }

    boolean isInBody() {
      return compareTo(FORM) >= 0;
    }

    String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
  }

  Subject subject();

  boolean matches(RequestView request);

  /** What is true of every request that matches, the most telling first. */
  default List<Requirement<RequestView>> requirements() {
    return List.of();
  }

  default double distance(RequestView request) {
    return matches(request) ? 0 : 1;
  }

  /** Adds the words that a matching request is likely to contain. */
  default void addWords(WordSet.Builder words) {}

  /** Names the part of the request, as in "header Accept". */
  default String label() {
    return subject().label();
  }

  /** The expected value for display, with secrets masked. */
  String expected();

  /** The request's value for display, with secrets masked. */
  String actual(RequestView request);
}
