package dev.understudy.http.internal.redact;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Replaces the text inside secret elements, and the values of secret attributes. */
final class XmlScrubber implements Scrubber {
  enum Syntax {
    XML,
    /** Attributes only, since elements need not be closed. */
    HTML,
    /** Markup inside an event stream: the end of an event closes every element. */
    EVENTS
  }

  private static final String CDATA = "<![CDATA[";
  private static final Pattern NAME = Pattern.compile("</?([^\\s/>]++)");
  private static final Pattern ATTRIBUTE =
      Pattern.compile("(?<=\\s)([^\\s=<>\"']++)\\s*+=\\s*+(\"[^\"]*+\"|'[^']*+'|[^\\s\"'>]++)");
  private static final Set<String> LABELS = Set.of("name", "key", "id");
  private static final Set<String> DECLARATIONS =
      Set.of("element", "complexType", "simpleType", "attribute", "message", "operation");
  private static final Set<String> LABELLED = Set.of("value", "content");

  /** In these, as in XHTML, SVG or a fragment of a page, a name or an ID labels no secret. */
  private static final Set<String> PAGE_ELEMENTS =
      Set.of(
          "a",
          "article",
          "aside",
          "button",
          "dd",
          "details",
          "dialog",
          "div",
          "dl",
          "dt",
          "fieldset",
          "footer",
          "form",
          "g",
          "h1",
          "h2",
          "h3",
          "h4",
          "h5",
          "h6",
          "header",
          "i",
          "iframe",
          "img",
          "label",
          "li",
          "main",
          "nav",
          "ol",
          "p",
          "script",
          "section",
          "select",
          "slot",
          "span",
          "svg",
          "symbol",
          "table",
          "td",
          "template",
          "th",
          "tr",
          "ul");

  /** These have no end tag, unless the page is XHTML. */
  private static final Set<String> VOID_ELEMENTS = Set.of("input", "meta");

  private static final Pattern CONTROL =
      Pattern.compile("(?i)\\s(type|value|content|placeholder|class)\\s*+=");
  private static final Pattern BUTTON =
      Pattern.compile("(?i)\\stype\\s*+=\\s*+[\"']?(submit|button|reset|image|checkbox|radio)\\b");

  private enum State {
    TEXT,
    TAG,
    CDATA,
    COMMENT
  }

  private final Redactor redactor;
  private final Syntax syntax;
  private final int nesting;
  private final Scrubber out;
  private final StringBuilder held = new StringBuilder();
  private final StringBuilder longValue = new StringBuilder();
  private State state = State.TEXT;
  private char quote;
  private int quoteStart;
  private char lastVisible;
  private char previous;
  private char beforePrevious;

  /** How many elements are open, counting from the outermost secret one. */
  private int secretDepth;

  /** Whether the latest element is a secret by its own name, not just by lying within one. */
  private boolean namedSecret;

  /** The local name of the element that has just opened; empty after an end tag. */
  private String element = "";

  /** Whether a sibling such as {@code <name>db.password</name>} says that a value is a secret. */
  private boolean labelledBySibling;

  /** The start of a tag that was too long to hold, and whose start has been passed on. */
  private @Nullable String passedStart;

  XmlScrubber(Redactor redactor, Syntax syntax, int nesting, Scrubber out) {
    this.redactor = redactor;
    this.syntax = syntax;
    this.nesting = nesting;
    this.out = out;
  }

  @Override
  public void put(char c) {
    if (syntax == Syntax.EVENTS
        && c == '\n'
        && (previous == '\n' || (previous == '\r' && beforePrevious == '\n'))) {
      flush();
      secretDepth = 0;
    }
    switch (state) {
      case TEXT -> text(c);
      case TAG -> tag(c);
      case CDATA -> section(c, ']');
      case COMMENT -> section(c, '-');
    }
    beforePrevious = previous;
    previous = c;
  }

  private void text(char c) {
    if (c == '<') {
      flush();
      state = State.TAG;
    } else if (held.length() >= MAX_HELD) {
      if (secretDepth > 0) {
        return;
      }
      out.put(held);
      held.setLength(0);
    }
    held.append(c);
  }

  private void section(char c, char closing) {
    if (c == '>' && previous == closing && beforePrevious == closing && held.length() >= 2) {
      held.setLength(held.length() - 2);
      flush();
      out.put(closing == ']' ? "]]>" : "-->");
      return;
    }
    if (held.length() >= MAX_HELD) {
      out.put(secretDepth > 0 ? "" : held.substring(0, MAX_HELD - 2));
      held.delete(secretDepth > 0 ? 1 : 0, MAX_HELD - 2);
    }
    held.append(c);
  }

  private void tag(char c) {
    if (quote != 0) {
      quoted(c);
    } else if (c == '<'
        || (held.length() == 1 && passedStart == null && c <= ' ')
        || held.length() > 4 * MAX_HELD) {
      flush();
      text(c);
    } else {
      held.append(c);
      if (c == '>') {
        flush();
      } else if ((c == '"' || c == '\'') && lastVisible == '=') {
        quote = c;
        quoteStart = held.length();
      } else if (CDATA.contentEquals(held) || "<!--".contentEquals(held)) {
        state = c == '[' ? State.CDATA : State.COMMENT;
        out.put(held);
        held.setLength(0);
      }
      lastVisible = c > ' ' ? c : lastVisible;
    }
  }

  /**
   * An attribute value of any length: past the bound it is passed on as it comes, or dropped if
   * secret.
   */
  private void quoted(char c) {
    if (quoteStart < 0) {
      out.put(c);
    } else if (held.length() - quoteStart < MAX_HELD || c == quote) {
      held.append(c);
    } else if (longValue.isEmpty()) {
      longValue.append(held).append(quote);
      String clean = attributes(longValue.toString());
      if (clean.endsWith(longValue.substring(quoteStart))) {
        passedStart = passedStart == null ? held.substring(0, quoteStart) : passedStart;
        out.put(clean.substring(0, clean.length() - 1) + c);
        held.setLength(0);
        quoteStart = -1;
      }
    }
    if (c == quote) {
      quote = 0;
      longValue.setLength(0);
    }
  }

  private void flush() {
    String text = held.toString();
    if (state == State.TAG) {
      out.put(attributes(text));
      count(passedStart == null ? text : passedStart + "\"" + text);
    } else if (secretDepth > 0
        && !text.isBlank()
        && (namedSecret || !redactor.sparesNested(element))
        && !(syntax == Syntax.EVENTS && text.strip().equals("data:"))) {
      out.put(namedSecret ? redactor.hide(text.strip()) : redactor.replace(text.strip()));
    } else {
      if (!text.isBlank()
          && (element.equalsIgnoreCase("name") || element.equalsIgnoreCase("key"))) {
        labelledBySibling = redactor.readsFreeText() && redactor.isSetting(text.strip());
      }
      out.put(withoutInnerSecrets(text));
    }
    held.setLength(0);
    passedStart = null;
    quote = 0;
    state = State.TEXT;
  }

  /** Services often wrap a whole JSON or XML document in an element, as CDATA or escaped. */
  private String withoutInnerSecrets(String text) {
    String start = text.stripLeading();
    if (state == State.TEXT && (start.startsWith("&lt;") || start.startsWith("{&quot;"))) {
      String inner =
          text.replace("&lt;", "<")
              .replace("&gt;", ">")
              .replace("&quot;", "\"")
              .replace("&amp;", "&");
      String clean = Scrubber.nested(inner, redactor, nesting);
      return clean.equals(inner)
          ? text
          : clean.replaceAll("&(?!#|apos;)", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }
    return start.startsWith("<") || start.startsWith("{") || start.startsWith("[")
        ? Scrubber.nested(text, redactor, nesting)
        : text;
  }

  private void count(String tag) {
    Matcher name = NAME.matcher(tag);
    if (syntax == Syntax.HTML
        || !name.lookingAt()
        || !tag.endsWith(">")
        || tag.endsWith("/>")
        || tag.startsWith("<?")
        || tag.startsWith("<!")) {
      return;
    }
    if (redactor.readsFreeText() && isVoid(name.group(1), tag)) {
      return;
    } else if (tag.startsWith("</")) {
      secretDepth = Math.max(0, secretDepth - 1);
      labelledBySibling &= !element.isEmpty();
      element = "";
    } else {
      element = local(name.group(1));
      namedSecret =
          redactor.isField(element)
              || hasSecretLabel(tag)
              || (labelledBySibling && element.equalsIgnoreCase("value"));
      secretDepth += secretDepth > 0 || namedSecret ? 1 : 0;
    }
  }

  /** An HTML control holds its value in an attribute, and what follows it is no part of it. */
  private boolean isVoid(String name, String tag) {
    return secretDepth == 0
        && VOID_ELEMENTS.contains(name.toLowerCase(Locale.ROOT))
        && CONTROL.matcher(tag).find();
  }

  /**
   * As in {@code <input name="password" value="x">} or {@code <entry key="api_key">x</entry>}. A
   * schema's declarations are no such thing.
   */
  private boolean hasSecretLabel(String tag) {
    if (tag.indexOf('=') < 0) {
      return false;
    }
    Matcher name = NAME.matcher(tag);
    if (name.lookingAt()
        && DECLARATIONS.contains(local(name.group(1)))
        && name.group(1).contains(":")) {
      return false;
    } else if (redactor.readsFreeText()
        && name.lookingAt()
        && (PAGE_ELEMENTS.contains(name.group(1).toLowerCase(Locale.ROOT))
            || BUTTON.matcher(tag).find())) {
      return false;
    }
    return ATTRIBUTE
        .matcher(tag)
        .results()
        .anyMatch(
            found ->
                LABELS.contains(local(found.group(1)).toLowerCase(Locale.ROOT))
                    && redactor.isField(unquoted(found.group(2))));
  }

  private String attributes(String tag) {
    if (tag.indexOf('=') < 0) {
      return tag;
    }
    Matcher owner = NAME.matcher(tag);
    boolean holdsSecret =
        hasSecretLabel(tag)
            || secretDepth > 0
            || (owner.lookingAt() && redactor.isField(local(owner.group(1))));
    return ATTRIBUTE
        .matcher(tag)
        .replaceAll(
            found -> {
              String name = found.group(1);
              String value = unquoted(found.group(2));
              boolean secret =
                  !name.startsWith("xmlns")
                      && !value.isEmpty()
                      && !(syntax == Syntax.HTML
                          && redactor.readsFreeText()
                          && !Secrets.isLiteral(value))
                      && (redactor.isField(local(name))
                          || (holdsSecret
                              && LABELLED.contains(local(name).toLowerCase(Locale.ROOT))));
              String mark =
                  value.length() == found.group(2).length() ? "" : found.group(2).substring(0, 1);
              return Matcher.quoteReplacement(
                  secret
                      ? tag.substring(found.start(), found.start(2))
                          + mark
                          + redactor.hide(value)
                          + mark
                      : found.group());
            });
  }

  private static String unquoted(String value) {
    return value.charAt(0) == '"' || value.charAt(0) == '\''
        ? value.substring(1, value.length() - 1)
        : value;
  }

  private static String local(String name) {
    return name.substring(name.indexOf(':') + 1);
  }

  @Override
  public void end() {
    if (state == State.TAG && quote != 0 && quoteStart >= 0) {
      String closed = attributes(held.append(quote).toString());
      out.put(closed.substring(0, closed.length() - 1));
    } else {
      flush();
    }
    out.end();
  }
}
