package dev.understudy.stubs.internal.template;

import com.jayway.jsonpath.InvalidModificationException;
import com.jayway.jsonpath.InvalidPathException;
import com.jayway.jsonpath.PathNotFoundException;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.JsonPathQuery;
import java.io.IOException;
import java.util.AbstractMap;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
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
    List<@Nullable Object> list = target(document, call);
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

  @SuppressWarnings("unchecked") // The document is a copy whose lists take any item.
  private List<@Nullable Object> target(@Nullable Object document, HelperCall call) {
    Object path = call.hash.get("jsonPath");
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
        "jsonArrayAdd finds no array at " + Objects.requireNonNullElse(path, "$"));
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
