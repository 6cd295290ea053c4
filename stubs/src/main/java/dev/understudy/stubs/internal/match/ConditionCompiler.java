package dev.understudy.stubs.internal.match;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.match.Condition.Subject;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compiles the conditions of a request pattern. */
final class ConditionCompiler {
  private static final String BASIC = "Basic ";

  private final List<Condition> all = new ArrayList<>();
  private final DefinitionNode request;
  private final Limits limits;

  private ConditionCompiler(DefinitionNode request, Limits limits) {
    this.request = request;
    this.limits = limits;
  }

  /** The conditions, cheap ones first. */
  static List<Condition> compile(
      DefinitionNode request, @Nullable PathTemplate template, Limits limits) {
    ConditionCompiler conditions = new ConditionCompiler(request, limits);
    conditions.addAddress();
    conditions.addHeaders();
    conditions.addParameters(template);
    conditions.addBody();
    return conditions.all;
  }

  private void addAddress() {
    if (request.has("scheme")) {
      String scheme = request.get("scheme").text();
      addAddress(
          Subject.SCHEME, "scheme", value -> value.text().equals(scheme), RequestView::scheme);
    }
    if (request.has("host")) {
      addAddress(
          Subject.HOST,
          "host",
          OperatorCompiler.compile(request.get("host"), limits),
          RequestView::host);
    }
    if (request.has("port")) {
      String port = Integer.toString(request.get("port").integer());
      addAddress(
          Subject.PORT,
          "port",
          value -> value.text().equals(port),
          view -> Integer.toString(view.port()));
    }
    if (request.has("clientIp")) {
      addAddress(
          Subject.CLIENT_IP,
          "clientIp",
          OperatorCompiler.compile(request.get("clientIp"), limits),
          RequestView::clientIp);
    }
  }

  private void addAddress(
      Subject subject, String key, ValueMatcher matcher, Function<RequestView, String> value) {
    all.add(
        new FieldCondition(
            subject,
            "",
            request.get(key),
            MultiValueMatcher.of(matcher, true, limits),
            view -> List.of(value.apply(view))));
  }

  private void addHeaders() {
    DefinitionNode basic =
        request.get(request.has("basicAuth") ? "basicAuth" : "basicAuthCredentials");
    request
        .get("headers")
        .fields()
        .forEach(
            (name, node) -> {
              if (!basic.isPresent() || !name.equals("Authorization")) {
                all.add(
                    new FieldCondition(
                        Subject.HEADER,
                        name,
                        node,
                        MultiValueMatcher.compile(node, limits),
                        view -> view.header(name)));
              }
            });
    if (basic.isPresent()) {
      basic.allowOnly("username", "password");
      String pair = basic.get("username").text("null") + ":" + basic.get("password").text("null");
      String token = Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
      ValueMatcher matcher =
          value ->
              value.text().regionMatches(true, 0, BASIC, 0, BASIC.length())
                  && value.text().substring(BASIC.length()).equals(token);
      all.add(
          new FieldCondition(
              Subject.HEADER,
              "Authorization",
              DefinitionNode.of(BASIC + token),
              MultiValueMatcher.of(matcher, false, limits),
              view -> view.header("Authorization")));
    }
  }

  private void addParameters(@Nullable PathTemplate template) {
    addRepeatable(Subject.QUERY, "queryParameters", RequestView::query);
    request
        .get("cookies")
        .fields()
        .forEach(
            (name, node) -> {
              MultiValueMatcher matcher =
                  MultiValueMatcher.of(
                      OperatorCompiler.compile(node, limits),
                      OperatorCompiler.name(node).equals("absent"),
                      limits);
              all.add(
                  new FieldCondition(
                      Subject.COOKIE,
                      name,
                      node,
                      matcher,
                      view -> view.cookies().getOrDefault(name, List.of())));
            });
    request
        .get("pathParameters")
        .fields()
        .forEach(
            (name, node) -> {
              MultiValueMatcher matcher =
                  MultiValueMatcher.of(OperatorCompiler.compile(node, limits), true, limits);
              if (template != null) {
                all.add(
                    new FieldCondition(
                        Subject.PATH_PARAMETER,
                        name,
                        node,
                        matcher,
                        view ->
                            Stream.ofNullable(template.parameters(view.path()).get(name))
                                .toList()));
              }
            });
  }

  private void addBody() {
    addRepeatable(Subject.FORM, "formParameters", RequestView::form);
    for (DefinitionNode node : request.get("bodyPatterns").items()) {
      all.add(new BodyCondition(node, OperatorCompiler.compileForBody(node, limits)));
    }
    for (DefinitionNode node : request.get("multipartPatterns").items()) {
      all.add(MultipartCondition.compile(node, limits));
    }
  }

  private void addRepeatable(
      Subject subject, String key, Function<RequestView, Map<String, List<String>>> fields) {
    request
        .get(key)
        .fields()
        .forEach(
            (name, node) ->
                all.add(
                    new FieldCondition(
                        subject,
                        name,
                        node,
                        MultiValueMatcher.compile(node, limits),
                        view -> fields.apply(view).getOrDefault(name, List.of()))));
  }
}
