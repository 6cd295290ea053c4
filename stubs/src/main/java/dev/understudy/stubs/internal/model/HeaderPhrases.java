package dev.understudy.stubs.internal.model;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.Futures;
import dev.understudy.stubs.internal.json.Node;
import dev.understudy.stubs.internal.template.TemplateModel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/** The headers of a definition, in order and with their repeats. */
public final class HeaderPhrases {
  private final List<Phrase> values = new ArrayList<>(0);
  private final Headers asWritten;
  private final boolean constant;

  HeaderPhrases(Node headers, Phrases phrases) {
    Headers.Builder fields = Headers.builder();
    for (Map.Entry<String, Node> header : headers.fields().entrySet()) {
      Node given = header.getValue();
      for (Node value : given.isList() || !given.isPresent() ? given.items() : List.of(given)) {
        Phrase phrase = phrases.of(value);
        try {
          fields.add(header.getKey().strip(), oneLine(phrase.source()));
        } catch (IllegalArgumentException e) {
          throw given.problem(Futures.describe(e));
        }
        values.add(phrase);
      }
    }
    asWritten = fields.build();
    constant = values.stream().allMatch(Phrase::isConstant);
  }

  /** The values of each header, under its first spelling: the shape that definitions give them. */
  public static Map<String, List<String>> byName(Headers headers) {
    Map<String, String> spellings = new HashMap<>();
    Map<String, List<String>> values = new LinkedHashMap<>();
    headers.forEach(
        (name, value) ->
            values
                .computeIfAbsent(
                    spellings.computeIfAbsent(name.toLowerCase(Locale.ROOT), lower -> name),
                    first -> new ArrayList<>())
                .add(value));
    return values;
  }

  boolean isConstant() {
    return constant;
  }

  boolean needsBody() {
    return !constant && values.stream().anyMatch(Phrase::needsBody);
  }

  Headers asWritten() {
    return asWritten;
  }

  public Headers render(Supplier<TemplateModel> model) {
    if (constant) {
      return asWritten;
    }
    Headers.Builder fields = Headers.builder();
    for (int i = 0; i < values.size(); i++) {
      fields.add(asWritten.name(i), oneLine(values.get(i).render(model)));
    }
    return fields.build();
  }

  /** Request data that a template puts in a header must not start another. */
  private static String oneLine(String value) {
    return value.replace('\r', ' ').replace('\n', ' ').replace('\0', ' ');
  }
}
