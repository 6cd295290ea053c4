package dev.understudy.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.text.PercentEncoding;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/**
 * A route's path. It is compared segment by segment, after decoding, so an encoded slash never
 * separates.
 */
final class PathPattern {
  /** From the most specific to the least. */
  private enum SegmentType {
    LITERAL,
    TYPED,
    ANY,
    END,
    REST
  }

  private record Segment(
      SegmentType kind, String rule, @Nullable String name, Predicate<String> accepts) {}

  private static final Pattern PARAMETER =
      Pattern.compile("\\{([A-Za-z_][\\w-]*)(?:(\\.\\.\\.)|:(.+))?}");
  private static final Pattern INTEGER = Pattern.compile("-?[0-9]{1,19}");
  private static final Pattern UUID_TEXT =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  private final String text;
  private final List<Segment> segments = new ArrayList<>();

  PathPattern(String text) {
    this.text = text;
    if (!text.startsWith("/")) {
      throw refusal("must start with a slash");
    }
    Set<String> names = new HashSet<>();
    for (String piece : pieces(text)) {
      if (isOpenEnded()) {
        throw refusal("goes on after a wildcard that takes the rest of the path");
      }
      Segment segment = parse(piece);
      if (segment.name() != null && !names.add(segment.name())) {
        throw refusal("has {" + segment.name() + "} twice");
      }
      segments.add(segment);
    }
  }

  /** Splits at the slashes outside braces, since a regular expression may hold one. */
  private static List<String> pieces(String text) {
    List<String> pieces = new ArrayList<>();
    int start = 1;
    int depth = 0;
    for (int i = 1; i < text.length(); i++) {
      char c = text.charAt(i);
      depth += c == '{' ? 1 : c == '}' ? -1 : 0;
      if (c == '/' && depth == 0) {
        pieces.add(text.substring(start, i));
        start = i + 1;
      }
    }
    pieces.add(text.substring(start));
    return pieces;
  }

  private Segment parse(String piece) {
    if (piece.equals("**")) {
      return new Segment(SegmentType.REST, "", null, value -> true);
    }
    Matcher parameter = PARAMETER.matcher(piece);
    if (piece.equals("*")) {
      return new Segment(SegmentType.ANY, "", null, value -> !value.isEmpty());
    } else if (!parameter.matches()) {
      if (piece.chars().anyMatch(c -> "{}*?".indexOf(c) >= 0)) {
        throw refusal(
            "has the segment "
                + piece
                + "; a segment is plain text, {name}, {name:type}, {name...}, * or **, and a query is not part of a route");
      }
      String literal = PercentEncoding.decode(piece, UTF_8);
      return new Segment(SegmentType.LITERAL, literal, null, literal::equals);
    }
    String name = parameter.group(1);
    String type = parameter.group(3);
    if (parameter.group(2) != null) {
      return new Segment(SegmentType.REST, "", name, value -> true);
    }
    return type == null
        ? new Segment(SegmentType.ANY, "", name, value -> !value.isEmpty())
        : new Segment(SegmentType.TYPED, type, name, typed(type));
  }

  private Predicate<String> typed(String type) {
    return switch (type) {
      case "int" -> value -> fits(value, Integer.SIZE);
      case "long" -> value -> fits(value, Long.SIZE);
      case "uuid" -> UUID_TEXT.asMatchPredicate();
      default -> {
        if (type.chars().allMatch(Character::isLetter)) {
          throw refusal(
              "has the unknown type " + type + "; use int, long, uuid or a regular expression");
        }
        try {
          yield Pattern.compile(type).asMatchPredicate();
        } catch (PatternSyntaxException e) {
          throw refusal("has a malformed regular expression: " + e.getDescription());
        }
      }
    };
  }

  private static boolean fits(String value, int bits) {
    return INTEGER.matcher(value).matches() && new BigInteger(value).bitLength() < bits;
  }

  private IllegalArgumentException refusal(String why) {
    return new IllegalArgumentException("The route " + text + " " + why);
  }

  /** The decoded segments of an encoded path; the root has one, which is empty. */
  static List<String> split(String path) {
    List<String> segments = new ArrayList<>();
    for (String segment : (path.startsWith("/") ? path.substring(1) : path).split("/", -1)) {
      segments.add(PercentEncoding.decode(segment, UTF_8));
    }
    return segments;
  }

  private boolean isOpenEnded() {
    return !segments.isEmpty() && segments.get(segments.size() - 1).kind() == SegmentType.REST;
  }

  /** The number of segments before a wildcard that takes the rest. */
  int fixedLength() {
    return segments.size() - (isOpenEnded() ? 1 : 0);
  }

  /** The parameters, or null if the path does not match. */
  @Nullable Map<String, String> match(List<String> path) {
    int fixed = fixedLength();
    if (isOpenEnded() ? path.size() < fixed : path.size() != fixed) {
      return null;
    }
    for (int i = 0; i < fixed; i++) {
      if (!segments.get(i).accepts().test(path.get(i))) {
        return null;
      }
    }
    Map<String, String> parameters = new LinkedHashMap<>();
    for (int i = 0; i < segments.size(); i++) {
      String name = segments.get(i).name();
      if (name != null) {
        parameters.put(
            name, i < fixed ? path.get(i) : String.join("/", path.subList(i, path.size())));
      }
    }
    return parameters;
  }

  /** Orders the more specific first, judging from the left. */
  static int bySpecificity(PathPattern one, PathPattern other) {
    int order = 0;
    for (int i = 0; order == 0 && i < Math.max(one.segments.size(), other.segments.size()); i++) {
      order = one.kindAt(i).compareTo(other.kindAt(i));
    }
    return order;
  }

  private SegmentType kindAt(int index) {
    return index < segments.size() ? segments.get(index).kind() : SegmentType.END;
  }

  /** Equal for patterns that differ only in their parameters' names. */
  List<String> shape() {
    return segments.stream().map(segment -> segment.kind() + segment.rule()).toList();
  }

  @Override
  public String toString() {
    return text;
  }
}
