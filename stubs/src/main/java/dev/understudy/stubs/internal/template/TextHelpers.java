package dev.understudy.stubs.internal.template;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.match.BoundedRegex;
import java.io.IOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** Helpers that test, take apart and encode text. */
final class TextHelpers {
  private final ExpressionCache<BoundedRegex> regexes;

  TextHelpers(Limits limits) {
    this.regexes = new ExpressionCache<>(regex -> new BoundedRegex(regex, 0, limits));
  }

  void addTo(Map<String, HelperFunction> helpers) {
    helpers.put("trim", call -> call.blockOrText().trim());
    helpers.put("base64", TextHelpers::base64);
    helpers.put("urlEncode", TextHelpers::urlEncode);
    helpers.put("formData", TextHelpers::formData);
    helpers.put("contains", TextHelpers::contains);
    helpers.put("matches", this::matches);
    helpers.put("regexExtract", this::regexExtract);
    helpers.put("val", TextHelpers::val);
  }

  private static Object base64(HelperCall call) throws IOException {
    String text = call.blockOrText();
    if (call.isSet("decode")) {
      return new String(Base64.getDecoder().decode(text), UTF_8);
    }
    boolean padded = call.option("padding") == null || call.isSet("padding");
    return (padded ? Base64.getEncoder() : Base64.getEncoder().withoutPadding())
        .encodeToString(text.getBytes(UTF_8));
  }

  private static Object urlEncode(HelperCall call) throws IOException {
    String text = call.isBlock() && !call.hasSubject() ? call.blockOrText() : call.text();
    return call.isSet("decode")
        ? URLDecoder.decode(text, encoding(call))
        : URLEncoder.encode(text, encoding(call));
  }

  private static Charset encoding(HelperCall call) {
    return Charset.forName(call.option("encoding", "UTF-8"));
  }

  /**
   * As in WireMock, a value ends at a second equals sign, and fields without a value are left out.
   */
  private static @Nullable Object formData(HelperCall call) {
    Map<String, List<String>> fields = new LinkedHashMap<>();
    for (String field : call.text().split("&", 0)) {
      call.renderContext.countSteps(1);
      String[] pieces = field.split("=", 0);
      if (pieces.length > 1) {
        String value = pieces[1].trim();
        fields
            .computeIfAbsent(pieces[0], first -> new ArrayList<>())
            .add(call.isSet("urlDecode") ? URLDecoder.decode(value, encoding(call)) : value);
      }
    }
    fields.replaceAll((name, values) -> new MultiValue<>(values));
    return call.returnOrAssign(call.argument(0), fields);
  }

  private static Object contains(HelperCall call) throws IOException {
    if (call.params.length == 0) {
      throw new HelperArgumentException(
          "contains needs a text or list, and what to look for in it");
    }
    Object wanted = call.argument(0);
    if (call.subject == null || wanted == null) {
      return false;
    }
    return call.conditional(
        call.subject instanceof Collection<?> items
            ? items.stream().anyMatch(wanted::equals)
            : call.text().contains(wanted.toString()));
  }

  private Object matches(HelperCall call) throws IOException {
    if (call.params.length == 0) {
      throw new HelperArgumentException("matches needs a text and a regular expression");
    }
    return call.conditional(
        regexes.get(call.required(call.argument(0), "second").toString()).matches(call.text()));
  }

  /** Gives the first match; with a variable's name, stores the groups of every match instead. */
  private @Nullable Object regexExtract(HelperCall call) {
    String expression = call.required(call.argument(0), "second").toString();
    BoundedRegex regex;
    try {
      regex = regexes.get(expression);
    } catch (PatternSyntaxException e) {
      throw new HelperArgumentException(expression + " is not a regular expression");
    }
    boolean assigns = call.params.length > 1;
    List<@Nullable String> found =
        regex.apply(
            call.text(),
            matcher ->
                assigns
                    ? groups(matcher, call)
                    : matcher.find() ? List.of(matcher.group()) : List.of());
    if (!found.isEmpty()) {
      return assigns
          ? call.returnOrAssign(call.argument(1), new MultiValue<>(found))
          : found.get(0);
    } else if (call.hash.get("default") == null) {
      throw new HelperArgumentException("Nothing matched " + expression);
    }
    return call.hash.get("default");
  }

  private static List<@Nullable String> groups(Matcher matcher, HelperCall call) {
    List<@Nullable String> groups = new ArrayList<>();
    while (matcher.find()) {
      for (int i = 1; i <= matcher.groupCount(); i++) {
        call.renderContext.countSteps(1);
        call.renderContext.countOutput(matcher.group(i));
        groups.add(matcher.group(i));
      }
    }
    return groups;
  }

  private static @Nullable Object val(HelperCall call) {
    Object fallback = call.hash.get("or") == null ? call.hash.get("default") : call.hash.get("or");
    return call.returnOrAssign(
        call.option("assign"), call.subject == null ? fallback : call.subject);
  }
}
