package dev.understudy.stubs.internal.json;

import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ObjIntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.parser.ParserImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;

/**
 * Builds a tree from YAML's events. Tags construct nothing, and aliases are copied within bounds.
 */
public final class YamlReader {
  private static final Pattern NUMBER =
      Pattern.compile("-?(0|[1-9][0-9]{0,400})(\\.[0-9]{1,400})?([eE][-+]?[0-9]{1,8})?");

  private static final Pattern NO_BREAK_SPACE = Pattern.compile("(?m)(^ *-?|:)\u00A0");

  /** Roughly the bytes that one copied value takes in memory. */
  private static final int VALUE_SIZE = 64;

  private final Iterator<Event> events;
  private final Limits limits;
  private final ObjIntConsumer<String> flaws;
  private final Map<String, @Nullable Object> anchors = new HashMap<>();
  private long copiedBytes;

  private YamlReader(Iterator<Event> events, Limits limits, ObjIntConsumer<String> flaws) {
    this.events = events;
    this.limits = limits;
    this.flaws = flaws;
  }

  static @Nullable Object read(String text, Limits limits) {
    return parse(text, limits, (problem, line) -> {});
  }

  /**
   * Reads a document that may be slightly wrong.
   *
   * @param flaws takes problem and line for a repeated key, of which the last counts, and for a
   *     character that YAML forbids, which is replaced
   */
  public static @Nullable Object readLeniently(
      String text, Limits limits, ObjIntConsumer<String> flaws) {
    try {
      return parse(text, limits, flaws);
    } catch (DefinitionException e) {
      if (StreamReader.isPrintable(text)) {
        throw e;
      }
      String allowed =
          replaceForbidden(
              text, (problem, line) -> flaws.accept(problem + "; it is read as U+FFFD", line));
      return parse(allowed, limits, flaws);
    }
  }

  /** Reports the first such character of each line. */
  private static String replaceForbidden(String text, ObjIntConsumer<String> flaws) {
    StringBuilder out = new StringBuilder(text.length());
    int line = 1;
    int reported = 0;
    for (int at = 0; at < text.length(); at = text.offsetByCodePoints(at, 1)) {
      int c = text.codePointAt(at);
      boolean allowed = StreamReader.isPrintable(c);
      out.appendCodePoint(allowed ? c : 0xFFFD);
      if (c == '\n' || (c == '\r' && !text.startsWith("\n", at + 1))) {
        line++;
      } else if (!allowed && reported < line) {
        reported = line;
        flaws.accept("the character U+%04X is not allowed".formatted(c), line);
      }
    }
    return out.toString();
  }

  private static @Nullable Object parse(String text, Limits limits, ObjIntConsumer<String> flaws) {
    try {
      LoadSettings settings =
          LoadSettings.builder()
              .setCodePointLimit(Integer.MAX_VALUE)
              .setBufferSize(text.length() + 2)
              .build();
      return new YamlReader(
              new ParserImpl(settings, new StreamReader(settings, text)), limits, flaws)
          .document();
    } catch (DefinitionException e) {
      throw e;
    } catch (MarkedYamlEngineException e) {
      throw DefinitionException.syntax(
          line(e.getProblemMark()),
          "malformed YAML: " + e.getProblem() + noBreakSpaceHint(text),
          e);
    } catch (RuntimeException e) {
      if (e instanceof ReaderException) {
        // The library gives no line for a forbidden character.
        replaceForbidden(
            text,
            (problem, line) -> {
              throw DefinitionException.syntax(
                  line, "malformed YAML: " + problem + "; remove it", e);
            });
      }
      throw DefinitionException.syntax(0, "malformed YAML: " + e.getMessage(), e);
    } catch (StackOverflowError e) {
      throw DefinitionException.syntax(0, "the YAML is nested too deeply to be read", null);
    }
  }

  /** A pasted no-break space is invisible, and the parser reports it on the wrong line. */
  private static String noBreakSpaceHint(String text) {
    Matcher odd = NO_BREAK_SPACE.matcher(text);
    return odd.find()
        ? "; line "
            + text.substring(0, odd.end()).lines().count()
            + " has a no-break space where YAML needs a plain one"
        : "";
  }

  private @Nullable Object document() {
    events.next();
    if (events.next().getEventId() != Event.ID.DocumentStart) {
      throw DefinitionException.syntax(1, "there is no YAML, only empty text", null);
    }
    Object tree = value(events.next(), 1);
    events.next();
    Event next = events.next();
    if (next.getEventId() != Event.ID.StreamEnd) {
      throw DefinitionException.syntax(
          line(next), "a file holds one YAML document; list several stubs under 'mappings'", null);
    }
    return tree;
  }

  private @Nullable Object value(Event event, int depth) {
    if (event instanceof AliasEvent alias) {
      String name = alias.getAlias().getValue();
      if (!anchors.containsKey(name)) {
        throw DefinitionException.syntax(
            line(event), "no anchor &" + name + " is complete before this alias", null);
      }
      Object target = anchors.get(name);
      countExpansion(target, depth, event);
      return Json.copy(target);
    }
    Object value;
    if (event instanceof ScalarEvent scalar) {
      value = scalar(scalar);
    } else {
      checkDepth(depth, event);
      value =
          event.getEventId() == Event.ID.MappingStart ? object(event, depth) : list(event, depth);
    }
    ((NodeEvent) event).getAnchor().ifPresent(anchor -> anchors.put(anchor.getValue(), value));
    return value;
  }

  private Object object(Event start, int depth) {
    SourceMap object = new SourceMap(line(start));
    Set<String> merged = new HashSet<>();
    for (Event event = events.next();
        event.getEventId() != Event.ID.MappingEnd;
        event = events.next()) {
      if (!(event instanceof ScalarEvent key)) {
        throw DefinitionException.syntax(
            line(event), "a key must be text; put quotes around a value that starts with {{", null);
      }
      Object value = value(events.next(), depth + 1);
      if (key.isPlain() && key.getValue().equals("<<")) {
        merge(value, object, merged, key);
      } else {
        if (object.containsKey(key.getValue()) && !merged.remove(key.getValue())) {
          flaws.accept(repeatedKey(key.getValue(), object.line(key.getValue())), line(key));
        }
        object.put(key.getValue(), value, line(key));
      }
    }
    return object;
  }

  /** The words for a key that replaces an earlier one. */
  public static String repeatedKey(String key, int earlierLine) {
    return "'" + key + "' is repeated, so the one on line " + earlierLine + " is ignored";
  }

  private static void merge(@Nullable Object source, SourceMap into, Set<String> merged, Event at) {
    if (source instanceof List<?> sources) {
      sources.forEach(each -> merge(each, into, merged, at));
    } else if (source instanceof SourceMap map) {
      map.forEach(
          (key, value) -> {
            if (!into.containsKey(key)) {
              into.put(key, value, map.line(key));
              merged.add(key);
            }
          });
    } else {
      throw DefinitionException.syntax(line(at), "<< merges mappings only", null);
    }
  }

  private Object list(Event start, int depth) {
    SourceList list = new SourceList(line(start));
    for (Event event = events.next();
        event.getEventId() != Event.ID.SequenceEnd;
        event = events.next()) {
      list.append(value(event, depth + 1), line(event));
    }
    return list;
  }

  private static @Nullable Object scalar(ScalarEvent event) {
    String text = event.getValue();
    if (!event.isPlain() || event.getTag().filter(tag -> tag.endsWith(":str")).isPresent()) {
      return text;
    }
    return switch (text) {
      case "", "~", "null", "Null", "NULL" -> null;
      case "true", "True", "TRUE" -> true;
      case "false", "False", "FALSE" -> false;
      default -> NUMBER.matcher(text).matches() ? new JsonNumber(text) : text;
    };
  }

  /** Counts what an alias expands to, so that a few lines cannot grow into gigabytes. */
  private void countExpansion(@Nullable Object tree, int depth, Event at) {
    copiedBytes += VALUE_SIZE + (tree instanceof String text ? text.length() : 0);
    if (copiedBytes > limits.get(Limit.BUFFERED_BODY)) {
      throw DefinitionException.limitExceeded(
          Limit.BUFFERED_BODY, limits, line(at), "What the YAML's aliases expand to");
    }
    Object members = tree instanceof Map<?, ?> map ? map.values() : tree;
    if (members instanceof Collection<?> values) {
      checkDepth(depth, at);
      values.forEach(value -> countExpansion(value, depth + 1, at));
    }
  }

  private void checkDepth(int depth, Event at) {
    if (depth > limits.get(Limit.NESTING)) {
      throw DefinitionException.limitExceeded(Limit.NESTING, limits, line(at), "The YAML");
    }
  }

  private static int line(Event event) {
    return line(event.getStartMark());
  }

  private static int line(Optional<Mark> mark) {
    return mark.map(at -> at.getLine() + 1).orElse(0);
  }
}
