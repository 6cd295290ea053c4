package dev.understudy.stubs.internal.template;

import static java.util.Objects.requireNonNull;

import dev.understudy.stubs.internal.match.MatchInput;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.match.RequestView;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the templates of one answer or webhook can read. It parses nothing until asked. Not
 * thread-safe.
 */
public final class TemplateModel {
  private static final int MAX_CACHED = 8;

  private final String requestName;
  private final RequestView request;
  private final RequestModel requestModel;
  private final Map<String, Object> parameters;
  private final Map<String, MatchInput> values = new HashMap<>();
  private @Nullable Map<String, Object> root;

  private TemplateModel(
      String requestName,
      RequestView request,
      RequestPattern pattern,
      String requestId,
      Map<String, Object> parameters) {
    this.requestName = requestName;
    this.request = request;
    this.requestModel = new RequestModel(request, pattern, requestId);
    this.parameters = parameters;
  }

  /** Has {@code request} and {@code parameters}. */
  public static TemplateModel forResponse(
      RequestView request,
      RequestPattern pattern,
      String requestId,
      Map<String, Object> transformerParameters) {
    return new TemplateModel("request", request, pattern, requestId, transformerParameters);
  }

  /** Has {@code originalRequest} and {@code parameters}. */
  public static TemplateModel forWebhook(
      RequestView request,
      RequestPattern pattern,
      String requestId,
      Map<String, Object> parameters) {
    return new TemplateModel("originalRequest", request, pattern, requestId, parameters);
  }

  /** Has {@code request}, {@code parameters} and, if there is a message, {@code message.body}. */
  public static TemplateModel forMessage(
      RequestView request,
      RequestPattern pattern,
      String requestId,
      Map<String, Object> parameters,
      @Nullable String message) {
    TemplateModel model = forResponse(request, pattern, requestId, parameters);
    if (message != null) {
      Map<String, Object> root = new HashMap<>(model.root());
      root.put("message", Map.of("body", message));
      model.root = root;
    }
    return model;
  }

  Map<String, Object> root() {
    if (root == null) {
      root =
          Map.of(
              requestName,
              requestModel,
              "parameters",
              requireNonNull(TemplateData.fromJson(parameters)));
    }
    return root;
  }

  /** Wraps text so that it is parsed only once. The body reuses what matching parsed. */
  MatchInput valueOf(String text) {
    if (requestModel.hasReadBody() && text.equals(request.body().text())) {
      return request.body();
    }
    if (values.size() >= MAX_CACHED && !values.containsKey(text)) {
      values.clear();
    }
    return values.computeIfAbsent(text, first -> MatchInput.of(text, request.limits()));
  }
}
