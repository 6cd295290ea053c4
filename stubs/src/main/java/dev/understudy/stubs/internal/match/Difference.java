package dev.understudy.stubs.internal.match;

import java.util.List;
import java.util.StringJoiner;

/**
 * Compares a pattern with a request, part by part. Credentials are masked, and long values are cut.
 */
public record Difference(double distance, List<Line> lines) {
  /** One part of the request, such as "header Accept". */
  public record Line(String part, String expected, String actual, boolean matches) {}

  public Difference {
    lines = List.copyOf(lines);
  }

  /**
   * One line for each part that matches and two for each that does not, without a final line end.
   */
  @Override
  public String toString() {
    int width = lines.stream().mapToInt(line -> line.part().length()).max().orElse(0);
    String margin = "\n" + " ".repeat("differs  ".length() + width + 2);
    String deeper = margin + " ".repeat("expected: ".length());
    StringJoiner text = new StringJoiner("\n");
    for (Line line : lines) {
      String part = line.part() + " ".repeat(width - line.part().length() + 2);
      if (line.matches()) {
        text.add(
            "ok       "
                + part
                + MatchDisplay.shorten(line.expected().replaceAll("\\s+", " "), 100));
      } else {
        text.add(
            "differs  "
                + part
                + "expected: "
                + line.expected().replace("\n", deeper)
                + margin
                + "received: "
                + line.actual().replace("\n", deeper));
      }
    }
    return text.toString();
  }
}
