package dev.understudy.stubs.internal.match;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.match.Condition.Subject;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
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
    for (Map.Entry<String, DefinitionNode> header : request.get("headers").fields().entrySet()) {
      String name = header.getKey();
      if (!basic.isPresent() || !name.equals("Authorization")) {
        addHeader(name, header.getValue(), MultiValueMatcher.compile(header.getValue(), limits));
      }
    }
    if (basic.isPresent()) {
      basic.allowOnly("username", "password");
      String pair = basic.get("username").text("null") + ":" + basic.get("password").text("null");
      String token = Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
      ValueMatcher matcher =
          value ->
              value.text().regionMatches(true, 0, BASIC, 0, BASIC.length())
                  && value.text().substring(BASIC.length()).equals(token);
      addHeader(
          "Authorization",
          DefinitionNode.of(BASIC + token),
          MultiValueMatcher.of(matcher, false, limits));
    }
  }

  private void addHeader(String name, DefinitionNode definition, MultiValueMatcher matcher) {
    all.add(
        new FieldCondition(Subject.HEADER, name, definition, matcher, view -> view.header(name)));
  }

  private void addParameters(@Nullable PathTemplate template) {
    addFields(Subject.QUERY, "queryParameters", RequestView::query, MultiValueMatcher::compile);
    addFields(Subject.COOKIE, "cookies", RequestView::cookies, ConditionCompiler::cookieMatcher);
    for (Map.Entry<String, DefinitionNode> field :
        request.get("pathParameters").fields().entrySet()) {
      String name = field.getKey();
      DefinitionNode node = field.getValue();
      MultiValueMatcher matcher =
          MultiValueMatcher.of(OperatorCompiler.compile(node, limits), true, limits);
      if (template != null) {
        Function<RequestView, List<String>> values =
            view -> Stream.ofNullable(template.parameters(view.path()).get(name)).toList();
        all.add(new FieldCondition(Subject.PATH_PARAMETER, name, node, matcher, values));
      }
    }
  }

  /** A missing cookie matches only the operator {@code absent}. */
  private static MultiValueMatcher cookieMatcher(DefinitionNode node, Limits limits) {
    ValueMatcher operator = OperatorCompiler.compile(node, limits);
    return MultiValueMatcher.of(operator, OperatorCompiler.name(node).equals("absent"), limits);
  }

  private void addBody() {
    addFields(Subject.FORM, "formParameters", RequestView::form, MultiValueMatcher::compile);
    for (DefinitionNode node : request.get("bodyPatterns").items()) {
      all.add(new BodyCondition(node, OperatorCompiler.compileForBody(node, limits)));
    }
    for (DefinitionNode node : request.get("multipartPatterns").items()) {
      all.add(MultipartCondition.compile(node, limits));
    }
  }

  private void addFields(
      Subject subject,
      String key,
      Function<RequestView, Map<String, List<String>>> fields,
      BiFunction<DefinitionNode, Limits, MultiValueMatcher> compiler) {
    for (Map.Entry<String, DefinitionNode> field : request.get(key).fields().entrySet()) {
      String name = field.getKey();
      DefinitionNode node = field.getValue();
      Function<RequestView, List<String>> values =
          view -> fields.apply(view).getOrDefault(name, List.of());
      all.add(new FieldCondition(subject, name, node, compiler.apply(node, limits), values));
    }
  }
}
