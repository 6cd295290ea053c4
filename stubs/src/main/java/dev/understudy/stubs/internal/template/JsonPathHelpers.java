package dev.understudy.stubs.internal.template;

import com.jayway.jsonpath.InvalidModificationException;
import com.jayway.jsonpath.InvalidPathException;
import com.jayway.jsonpath.PathNotFoundException;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.JsonPathQuery;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The helpers that take a JSONPath. */
final class JsonPathHelpers {
  private final Limits limits;
  private final ExpressionCache<JsonPathQuery> queries;

  JsonPathHelpers(Limits limits) {
    this.limits = limits;
    this.queries = new ExpressionCache<>(expression -> new JsonPathQuery(expression, limits));
  }

  Object find(HelperCall call) {
    Object subject = call.subject;
    if (subject == null || subject.equals("")) {
      return "";
    }
    Object document =
        subject instanceof String text
            ? JsonPathQuery.document(call.renderContext.model().valueOf(text))
                .orElseThrow(() -> new HelperArgumentException(text + " is not valid JSON"))
            : subject;
    JsonPathQuery query = query(call.argument(0), call);
    Object result;
    try {
      result = query.readLeniently(document);
    } catch (LimitExceededException e) {
      throw e;
    } catch (RuntimeException leadsNowhere) {
      result = null;
    }
    if (result == null) {
      result = Objects.requireNonNullElse(call.hash.get("default"), "");
    }
    return result instanceof Map<?, ?> map ? new JsonTextMap(map) : result;
  }

  Object remove(HelperCall call) {
    Object document = TemplateData.fromJson(JsonHelpers.read(call.subject, call).value());
    if (document == null) {
      return call.text();
    }
    try {
      query(call.params.length == 1 ? call.argument(0) : null, call).delete(document);
      return Json.write(TemplateData.toJson(document));
    } catch (PathNotFoundException e) {
      return call.text();
    } catch (InvalidModificationException | InvalidPathException e) {
      throw new HelperArgumentException("jsonRemove cannot remove " + call.argument(0));
    }
  }

  Object add(HelperCall call) throws IOException {
    Object document = TemplateData.fromJson(JsonHelpers.read(call.subject, call).value());
    List<@Nullable Object> list = target(document, call.hash.get("jsonPath"), call);
    Object item = JsonHelpers.readSecond(call).value();
    if (call.isSet("flatten") && item instanceof List<?> items) {
      list.addAll(items);
    } else {
      list.add(item);
    }
    if (!(call.hash.getOrDefault("maxItems", list.size()) instanceof Integer most) || most < 0) {
      throw new HelperArgumentException("maxItems must be a whole number, 0 or more");
    }
    list.subList(0, Math.max(0, list.size() - most)).clear();
    return Json.write(TemplateData.toJson(document));
  }

  /** Sorts the array before the path's {@code [*]} by what the whole path finds in each item. */
  Object sort(HelperCall call) {
    Object document = TemplateData.fromJson(JsonHelpers.read(call.subject, call).value());
    String path = call.params.length == 1 ? String.valueOf(call.argument(0)) : "";
    int wildcard = path.indexOf("[*]");
    if (wildcard < 0 || document == null) {
      throw new HelperArgumentException(
          "jsonSort needs JSON and one JSONPath with [*], such as $.users[*].name");
    }
    Comparator<Object> byValue = JsonPathHelpers::compare;
    Comparator<@Nullable Object> order =
        choice(call, "nulls", "first", "last")
            ? Comparator.nullsLast(byValue)
            : Comparator.nullsFirst(byValue);
    boolean descending = choice(call, "order", "asc", "desc");
    List<@Nullable Object> items =
        target(document, wildcard == 0 ? "$" : path.substring(0, wildcard), call);
    if (!(query(path, call).readLeniently(document) instanceof List<?> keys)
        || keys.size() != items.size()) {
      throw new HelperArgumentException("jsonSort needs one value for each item at " + path);
    }
    List<@Nullable Object> unsorted = new ArrayList<>(items);
    items.clear();
    IntStream.range(0, keys.size())
        .boxed()
        .sorted(
            (a, b) ->
                descending
                    ? order.compare(keys.get(b), keys.get(a))
                    : order.compare(keys.get(a), keys.get(b)))
        .forEach(index -> items.add(unsorted.get(index)));
    return Json.write(TemplateData.toJson(document));
  }

  /** Whether an option has the other value, rather than the usual one or none. */
  private static boolean choice(HelperCall call, String option, String usual, String other) {
    Object given = Objects.requireNonNullElse(call.hash.get(option), usual);
    if (!given.equals(usual) && !given.equals(other)) {
      throw new HelperArgumentException(option + " must be '" + usual + "' or '" + other + "'");
    }
    return given.equals(other);
  }

  private static int compare(Object a, Object b) {
    if (a instanceof Number && b instanceof Number) {
      return new BigDecimal(a.toString()).compareTo(new BigDecimal(b.toString()));
    } else if ((a instanceof String && b instanceof String)
        || (a instanceof Boolean && b instanceof Boolean)) {
      return a.toString().compareTo(b.toString());
    }
    throw new HelperArgumentException(
        "jsonSort sorts by numbers, texts or booleans, all of one kind");
  }

  @SuppressWarnings("unchecked") // The document is a copy whose lists take any item.
  private List<@Nullable Object> target(
      @Nullable Object document, @Nullable Object path, HelperCall call) {
    Object target;
    try {
      target =
          path == null || document == null ? document : query(path, call).readLeniently(document);
    } catch (InvalidPathException e) {
      target = null;
    }
    if (target instanceof List<?> list) {
      return (List<@Nullable Object>) list;
    }
    throw new HelperArgumentException(
        call.helperName + " finds no array at " + Objects.requireNonNullElse(path, "$"));
  }

  private JsonPathQuery query(@Nullable Object expression, HelperCall call) {
    if (expression == null) {
      throw new HelperArgumentException(call.helperName + " needs JSON and one JSONPath");
    }
    try {
      return queries.get(expression.toString());
    } catch (InvalidPathException e) {
      throw new HelperArgumentException(expression + " is not a valid JSONPath expression");
    }
  }

  /** An object that is shown as JSON. */
  private final class JsonTextMap extends AbstractMap<Object, Object> {
    private final Map<Object, Object> members;

    JsonTextMap(Map<?, ?> members) {
      this.members = Collections.unmodifiableMap(members);
    }

    @Override
    public @Nullable Object get(Object key) {
      return members.get(key);
    }

    @Override
    public Set<Entry<Object, Object>> entrySet() {
      return members.entrySet();
    }

    @Override
    public String toString() {
      return Json.spaced(TemplateData.toJson(members), limits);
    }
  }
}
