package dev.understudy.contracts.internal.openapi;

import dev.understudy.http.Request;
import dev.understudy.http.internal.protocol.MediaType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Chooses a media type by a request's {@code Accept} header. */
final class AcceptedTypes {
  private AcceptedTypes() {}

  /** The index of the caller's favourite, the earliest if it likes several alike. */
  static Optional<Integer> choose(Request request, List<MediaType> offered) {
    String header = String.join(",", request.headers().all("Accept"));
    if (header.isBlank() || header.equals("*/*") || header.equals(offered.get(0).essence())) {
      return Optional.of(0);
    }
    List<MediaType> ranges = new ArrayList<>();
    for (String range : header.split(",", -1)) {
      ranges.add(MediaType.parse(range));
    }
    ranges.sort(Comparator.comparingLong(range -> ContentSpec.wildcards(range.essence())));
    Optional<Integer> best = Optional.empty();
    double highest = 0;
    for (int i = 0; i < offered.size(); i++) {
      double quality = quality(ranges, offered.get(i));
      if (quality > highest) {
        highest = quality;
        best = Optional.of(i);
      }
    }
    return best;
  }

  private static double quality(List<MediaType> ranges, MediaType type) {
    for (MediaType range : ranges) {
      if (ContentSpec.covers(range.essence(), type.essence())
          || ContentSpec.covers(type.essence(), range.essence())) {
        String weight = range.parameter("q").orElse("1");
        return weight.matches("\\d?\\.\\d+|\\d\\.?") ? Double.parseDouble(weight) : 1;
      }
    }
    // Clients that ask for JSON read application/problem+json and the like too.
    return type.isJson() && ranges.stream().anyMatch(it -> it.essence().equals("application/json"))
        ? Double.MIN_VALUE
        : 0;
  }
}
