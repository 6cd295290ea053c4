package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limits;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/**
 * An item of {@code multipartPatterns}: one part, or every part, has these headers and this
 * content.
 */
record MultipartCondition(
    DefinitionNode definition,
    String label,
    boolean everyPart,
    String fileName,
    Map<String, MultiValueMatcher> headers,
    List<ValueMatcher> content)
    implements Condition {
  MultipartCondition {
    definition = definition.detached();
  }

  static MultipartCondition compile(DefinitionNode node, Limits limits) {
    // As in WireMock, the name is only a label, and a file name counts only beside other patterns.
    node.allowOnly("name", "fileName", "matchingType", "headers", "bodyPatterns");
    Map<String, MultiValueMatcher> headers = new LinkedHashMap<>();
    node.get("headers")
        .fields()
        .forEach(
            (name, operator) -> headers.put(name, MultiValueMatcher.compile(operator, limits)));
    return new MultipartCondition(
        node,
        ("multipart " + node.get("name").text("")).trim(),
        node.has("matchingType") && node.get("matchingType").oneOf("ALL", "ANY").equals("ALL"),
        node.has("headers") || node.has("bodyPatterns") ? node.get("fileName").text("") : "",
        headers,
        node.get("bodyPatterns").items().stream()
            .map(item -> OperatorCompiler.compileForBody(item, limits))
            .toList());
  }

  @Override
  public void addWords(WordSet.Builder words) {
    words.start("").appendOperands(definition.get("bodyPatterns"));
  }

  @Override
  public Subject subject() {
    return Subject.MULTIPART;
  }

  @Override
  public boolean matches(RequestView request) {
    List<RequestPart> parts = request.parts();
    return everyPart
        ? !parts.isEmpty() && parts.stream().allMatch(this::accepts)
        : parts.stream().anyMatch(this::accepts);
  }

  private boolean accepts(RequestPart part) {
    return (fileName.isEmpty() || fileName.equals(part.fileName()))
        && headers.entrySet().stream()
            .allMatch(header -> header.getValue().matches(part.headers().all(header.getKey())))
        && content.stream().allMatch(matcher -> matcher.matches(part.body()));
  }

  @Override
  public String expected() {
    StringJoiner all = new StringJoiner("; ", everyPart ? "every part: " : "a part: ", "");
    if (!fileName.isEmpty()) {
      all.add("file name " + fileName);
    }
    definition
        .get("headers")
        .fields()
        .forEach(
            (name, operator) ->
                all.add(
                    name
                        + " "
                        + MatchDisplay.operator(
                            operator, value -> Secrets.maskHeader(name, value))));
    boolean secret =
        Arrays.stream((label + " " + all).split("[^\\w-]+", -1)).anyMatch(Secrets::isSecretField);
    for (DefinitionNode operator : definition.get("bodyPatterns").items()) {
      all.add(
          "body "
              + MatchDisplay.operator(
                  operator, text -> secret ? Secrets.MASK : MatchDisplay.content(text)));
    }
    return all.toString();
  }

  @Override
  public String actual(RequestView request) {
    return request.parts().isEmpty()
        ? "(no parts)"
        : request.parts().stream()
            .map(MultipartCondition::describe)
            .collect(Collectors.joining("; "));
  }

  private static String describe(RequestPart part) {
    String name = Objects.requireNonNullElse(part.name(), "(unnamed)");
    if (part.fileName() != null) {
      return name + ": file " + part.fileName() + " of " + part.body().bytes().length + " bytes";
    }
    return name
        + ": "
        + (Secrets.isSecretField(name)
            ? Secrets.MASK
            : MatchDisplay.shorten(MatchDisplay.content(part.body().text()), 200));
  }
}
