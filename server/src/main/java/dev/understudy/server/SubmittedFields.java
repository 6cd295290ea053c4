package dev.understudy.server;

import dev.understudy.http.Form;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The submitted values by name: each a string, or a {@link Part} for a file. */
record SubmittedFields(Form form, NavigableMap<String, List<Object>> values) {
  static SubmittedFields of(Form form) {
    SubmittedFields fields = new SubmittedFields(form, new TreeMap<>());
    form.forEach(fields::add);
    return fields;
  }

  static SubmittedFields of(Multipart multipart, Limits limits) {
    List<String> texts = new ArrayList<>();
    List<Part> files = new ArrayList<>();
    long size = 0;
    for (Part part : multipart.parts()) {
      if (part.fileName().isPresent()) {
        files.add(part);
      } else {
        size += part.body().length();
        limits.check(Limit.BUFFERED_BODY, size, "The text of the form");
        texts.add(part.name().orElse(""));
        texts.add(part.body().text());
      }
    }
    SubmittedFields fields = of(Form.of(texts.toArray(String[]::new)));
    for (Part file : files) {
      // A browser sends an empty part without a file name for a file input that was left alone.
      if (file.body().length() != 0 || !file.fileName().orElseThrow().isEmpty()) {
        fields.add(file.name().orElse(""), file);
      }
    }
    return fields;
  }

  private void add(String name, Object value) {
    values
        .computeIfAbsent(
            name.endsWith("[]") ? name.substring(0, name.length() - 2) : name,
            key -> new ArrayList<>())
        .add(value);
  }

  List<Object> all(String name) {
    return values.getOrDefault(name, List.of());
  }

  Set<String> namesStartingWith(String prefix) {
    return values.subMap(prefix, prefix + Character.MAX_VALUE).keySet();
  }

  /** The distinct {@code name[n]} that occur, by rising number. Gaps cost nothing. */
  List<String> indexed(String name) {
    Pattern item = Pattern.compile("(0|[1-9][0-9]{0,8})](?:\\..*|\\[.*)?", Pattern.DOTALL);
    return namesStartingWith(name + "[").stream()
        .map(key -> item.matcher(key.substring(name.length() + 1)))
        .filter(Matcher::matches)
        .map(found -> Integer.parseInt(found.group(1)))
        .distinct()
        .sorted()
        .map(index -> name + "[" + index + "]")
        .toList();
  }
}
