package dev.understudy.stubs.internal.values;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the texts and attributes of a document. Their places are XPaths of local names. */
final class XmlFields {
  private static final Pattern TAG = Pattern.compile("<(?:[^\\s<>/:]++:)?([^\\s<>/]++)");
  private static final Pattern ATTRIBUTE =
      Pattern.compile(
          "\\s++([^\\s<>=/]++)(?:\\s*+=\\s*+(?:\"([^\"]*+)\"|'([^']*+)'|([^\\s\"'<>]++)))?");

  private record Element(String place, String name) {}

  private final FieldScanner out;
  private final String text;
  private final String prefix;
  private final int end;
  private final Deque<Element> open = new ArrayDeque<>();
  private final Matcher tag;
  private final Matcher attribute;

  XmlFields(FieldScanner out, String prefix, int end) {
    this.out = out;
    this.text = out.text;
    this.prefix = prefix;
    this.end = end;
    this.tag = TAG.matcher(text);
    this.attribute = ATTRIBUTE.matcher(text);
  }

  void scan(int from) {
    int at = from;
    while (at < end && out.hasRoomFor(open.isEmpty() ? "" : open.element().place())) {
      if (text.charAt(at) != '<') {
        int stop = out.indexOf('<', at, end);
        content(Spelling.XML, at, stop);
        at = stop;
      } else if (text.startsWith("<![CDATA[", at)) {
        int stop = find("]]>", at);
        content(Spelling.PLAIN, at + 9, stop);
        at = stop + 3;
      } else if (text.startsWith("<!--", at)) {
        at = find("-->", at) + 3;
      } else {
        at = out.indexOf('>', element(at), end) + 1;
      }
    }
  }

  /** Reads a tag, and returns a position after its attributes. */
  private int element(int start) {
    if (text.startsWith("</", start)) {
      open.poll();
      return start;
    } else if (text.startsWith("<?", start)
        || text.startsWith("<!", start)
        || !tag.region(start, end).lookingAt()) {
      return start;
    }
    String parent = open.isEmpty() ? prefix : open.element().place();
    Element element = new Element(out.unique(parent + "/" + tag.group(1)), tag.group(1));
    out.sawElement(element.name());
    int at = tag.end();
    for (; attribute.region(at, end).lookingAt(); at = attribute.end()) {
      String name = attribute.group(1);
      int group = attribute.start(2) >= 0 ? 2 : attribute.start(3) >= 0 ? 3 : 4;
      if (attribute.start(group) >= 0 && !name.startsWith("xmlns")) {
        String local = name.substring(name.indexOf(':') + 1);
        out.add(
            element.place() + "/@" + local,
            local,
            Spelling.XML,
            attribute.start(group),
            attribute.end(group));
      }
    }
    if (text.charAt(out.indexOf('>', at, end) - 1) != '/') {
      open.push(element);
    }
    return at;
  }

  private void content(Spelling spelling, int from, int to) {
    int start = from;
    int stop = to;
    while (start < stop && text.charAt(start) <= ' ') {
      start++;
    }
    while (start < stop && text.charAt(stop - 1) <= ' ') {
      stop--;
    }
    if (start < stop && !open.isEmpty()) {
      Element element = open.element();
      String place = out.unique(element.place() + "/text()");
      out.add(place.endsWith(")") ? element.place() : place, element.name(), spelling, start, stop);
    }
  }

  private int find(String wanted, int from) {
    int at = text.indexOf(wanted, from);
    return at < 0 ? end : Math.min(at, end);
  }
}
