package dev.understudy.stubs.internal.drift;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Cookie;
import dev.understudy.http.Form;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.Grpc;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.proxy.internal.RewrittenEtags;
import dev.understudy.stubs.internal.conversation.GrpcOpening;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.MethodMatcher;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Builds a request that matches a stub, from its matchers and its recorded sample. */
final class SampleRequest {
  private static final List<String> SAFE = List.of("GET", "HEAD", "OPTIONS", "TRACE", "QUERY");
  private static final Set<String> SET_BY_TRANSPORT =
      Set.of("host", "content-length", "accept-encoding", "transfer-encoding", "connection");

  private final DefinitionNode pattern;
  private final DefinitionNode sample;
  private final DriftSettings settings;

  private SampleRequest(DefinitionNode stub, DriftSettings settings) {
    this.pattern = stub.get("request");
    this.sample = stub.get("metadata").get("understudy").get("sample");
    this.settings = settings;
  }

  static Request of(DefinitionNode stub, DriftSettings settings) throws UncheckableStubException {
    DefinitionNode response = stub.get("response");
    DefinitionNode pattern = stub.get("request");
    String method = MethodMatcher.compile(pattern.get("method")).example(SAFE);
    String host = pattern.get("host").get("equalTo").text(settings.target().host());
    if (response.has("proxyBaseUrl") || response.has("fault")) {
      throw new UncheckableStubException(
          "it "
              + (response.has("fault") ? "simulates a fault" : "forwards")
              + " instead of answering");
    } else if (response.get("status").integer(200) == 101
        || stub.get("metadata").get("understudy").has(GrpcOpening.KEY)) {
      throw new UncheckableStubException("it is a conversation, not one answer");
    } else if (response.get("headers").map().entrySet().stream()
        .anyMatch(SampleRequest::isGrpcType)) {
      throw new UncheckableStubException("it answers in gRPC, whose messages cannot be compared");
    } else if (!stub.get("requiredScenarioState").text("Started").equals("Started")) {
      throw new UncheckableStubException(
          "it answers only in the scenario state '"
              + stub.get("requiredScenarioState").text()
              + "'");
    } else if (!host.equalsIgnoreCase(settings.target().host())) {
      throw new UncheckableStubException("it is for another host, " + host);
    } else if (!SAFE.contains(method) && !settings.allMethods()) {
      throw new UncheckableStubException(
          method + " may change data; allow all methods (--all-methods) to send it");
    } else if (pattern.has("multipartPatterns")
        || pattern.has("customMatcher")
        || stub.get("metadata").get("understudy").has("requestDigest")) {
      throw new UncheckableStubException("it does not hold a whole request");
    }
    SampleRequest builder = new SampleRequest(stub, settings);
    return builder.withHeaders(Request.of(method, builder.url()).withBody(builder.body()));
  }

  private static boolean isGrpcType(Map.Entry<String, ?> header) {
    return header.getKey().equalsIgnoreCase("Content-Type")
        && Grpc.TYPE.matcher(String.valueOf(header.getValue())).matches();
  }

  private Url url() throws UncheckableStubException {
    Url url = Url.of("http://stub").withTarget(target());
    for (Map.Entry<String, DefinitionNode> parameter :
        pattern.get("queryParameters").fields().entrySet()) {
      if (!url.queryParameters().names().contains(parameter.getKey())
          && !settings.query().containsKey(parameter.getKey())) {
        for (String value :
            examples(parameter.getValue(), "the query parameter " + parameter.getKey())) {
          url = url.withAddedQuery(parameter.getKey(), value);
        }
      }
    }
    List<String> pairs =
        new ArrayList<>(url.query().map(query -> List.of(query.split("&", -1))).orElse(List.of()));
    settings
        .query()
        .forEach(
            (name, value) -> {
              pairs.removeIf(
                  pair -> PercentEncoding.decodeForm(pair.split("=", 2)[0], UTF_8).equals(name));
              pairs.add(PercentEncoding.encode(name) + "=" + PercentEncoding.encode(value));
            });
    url = url.withQuery(pairs.isEmpty() ? null : String.join("&", pairs));
    if (url.target().contains(Redactor.MASK)) {
      throw new UncheckableStubException(
          "its URL had a secret, " + target() + "; give that as a query parameter (--query)");
    }
    return url;
  }

  private String target() throws UncheckableStubException {
    Optional<String> exact =
        Stream.of(sample.get("url"), pattern.get("url"), pattern.get("urlPath"))
            .filter(DefinitionNode::isPresent)
            .map(DefinitionNode::text)
            .findFirst();
    if (exact.isPresent()) {
      return exact.get();
    } else if (pattern.has("urlPathTemplate")) {
      String path = pattern.get("urlPathTemplate").text();
      for (Map.Entry<String, DefinitionNode> parameter :
          pattern.get("pathParameters").fields().entrySet()) {
        path =
            path.replace(
                "{" + parameter.getKey() + "}",
                String.join(
                    "",
                    examples(parameter.getValue(), "the path parameter " + parameter.getKey())));
      }
      if (path.contains("{") || path.contains("*")) {
        throw new UncheckableStubException("its URL is a template, " + path);
      }
      return path;
    }
    String regex = pattern.get("urlPattern").text(pattern.get("urlPathPattern").text(".*"));
    return literal(regex)
        .orElseThrow(() -> new UncheckableStubException("its URL is a pattern, " + regex));
  }

  /**
   * The only text that a regular expression matches, if there is just one. A bare dot is taken to
   * mean a dot.
   */
  private static Optional<String> literal(String regex) {
    String bare = regex.replaceAll("^\\^|\\$$", "");
    return bare.replaceAll("\\\\\\W", "").matches("[^\\\\\\[\\](){}*+?|^$]*")
        ? Optional.of(bare.replaceAll("\\\\(\\W)", "$1"))
        : Optional.empty();
  }

  private Request withHeaders(Request request) throws UncheckableStubException {
    Headers given = settings.headers();
    Headers headers =
        sample.has("contentType")
            ? Headers.of("Content-Type", sample.get("contentType").text())
            : request.headers();
    for (Map.Entry<String, DefinitionNode> header : pattern.get("headers").fields().entrySet()) {
      String name = header.getKey();
      if (header.getValue().has("absent")) {
        // A stub for callers without credentials is tried without them.
        given = given.without(name);
      } else if (!given.contains(name)
          && !SET_BY_TRANSPORT.contains(name.toLowerCase(Locale.ROOT))
          && !(name.equalsIgnoreCase("Content-Type") && sample.has("contentType"))) {
        headers = headers.without(name);
        for (String value : examples(header.getValue(), "the header " + name)) {
          headers = headers.withAdded(name, value);
        }
      }
    }
    DefinitionNode basic =
        pattern.get(pattern.has("basicAuth") ? "basicAuth" : "basicAuthCredentials");
    if (basic.isPresent()) {
      headers =
          headers.with(
              "Authorization",
              "Basic "
                  + Base64.getEncoder()
                      .encodeToString(
                          (basic.get("username").text() + ":" + basic.get("password").text())
                              .getBytes(UTF_8)));
    }
    Request result =
        request.withHeaders(RewrittenEtags.forTarget(headers).without(given::contains));
    if (!given.contains("Cookie")) {
      for (Map.Entry<String, DefinitionNode> cookie : pattern.get("cookies").fields().entrySet()) {
        for (String value : examples(cookie.getValue(), "the cookie " + cookie.getKey())) {
          result = result.withCookie(Cookie.of(cookie.getKey(), value));
        }
      }
    }
    for (int i = 0; i < given.size(); i++) {
      result = result.withAddedHeader(given.name(i), given.value(i));
    }
    // Some services, GitHub's among them, refuse a caller without one.
    return result.headers().contains("User-Agent")
            || pattern.get("headers").fields().keySet().stream()
                .anyMatch("User-Agent"::equalsIgnoreCase)
        ? result
        : result.withHeader("User-Agent", "understudy");
  }

  /** The values to send so that a matcher passes: none, one or several. */
  private static List<String> examples(DefinitionNode matcher, String what)
      throws UncheckableStubException {
    if (matcher.has("absent")) {
      return List.of();
    } else if (matcher.has("equalTo") || matcher.has("contains")) {
      return List.of(matcher.get(matcher.has("equalTo") ? "equalTo" : "contains").text());
    } else if (matcher.has("or")) {
      // The recorder puts what was really sent last.
      List<DefinitionNode> choices = matcher.get("or").items();
      return examples(
          choices.isEmpty() ? DefinitionNode.of(null) : choices.get(choices.size() - 1), what);
    } else if (matcher.has("hasExactly") || matcher.has("includes")) {
      List<String> values = new ArrayList<>();
      for (DefinitionNode item :
          matcher.get(matcher.has("includes") ? "includes" : "hasExactly").items()) {
        values.addAll(examples(item, what));
      }
      return values;
    }
    return List.of(
        literal(matcher.get("matches").text(".*"))
            .orElseThrow(
                () ->
                    new UncheckableStubException(
                        "it needs a value for " + what + ", and holds none")));
  }

  private Body body() throws UncheckableStubException {
    String type = sample.get("contentType").text("text/plain");
    if (sample.has("body")) {
      return Body.text(sample.get("body").text(), type);
    }
    if (pattern.has("formParameters")) {
      Form form = Form.empty();
      for (Map.Entry<String, DefinitionNode> field :
          pattern.get("formParameters").fields().entrySet()) {
        for (String value : examples(field.getValue(), "the form field " + field.getKey())) {
          form = form.withAdded(field.getKey(), value);
        }
      }
      return Body.form(form);
    }
    List<DefinitionNode> patterns = pattern.get("bodyPatterns").items();
    for (DefinitionNode body : patterns) {
      DefinitionNode json = body.get("equalToJson");
      String jsonText = json.isText() ? json.text() : Json.write(json.value());
      if (json.isPresent() && !jsonText.contains("{json-unit.")) {
        return Body.text(jsonText, sample.get("contentType").text("application/json"));
      } else if (body.has("equalToXml") && !body.get("equalToXml").text().contains("{xmlunit.")) {
        return Body.text(
            body.get("equalToXml").text(), sample.get("contentType").text("application/xml"));
      } else if (body.has("equalTo")) {
        return Body.text(body.get("equalTo").text(), type);
      } else if (body.has("binaryEqualTo")) {
        return Body.wrap(Base64.getMimeDecoder().decode(body.get("binaryEqualTo").text()));
      }
    }
    if (patterns.stream().allMatch(body -> body.has("absent"))) {
      return Body.empty();
    }
    throw new UncheckableStubException(
        "it holds a pattern for the body, or a body without its secrets, rather than a whole one");
  }
}
