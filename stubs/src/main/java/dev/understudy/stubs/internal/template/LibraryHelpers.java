package dev.understudy.stubs.internal.template;

import com.github.jknack.handlebars.Helper;
import com.github.jknack.handlebars.helper.BlockHelper;
import com.github.jknack.handlebars.helper.ConditionalHelpers;
import com.github.jknack.handlebars.helper.EachHelper;
import com.github.jknack.handlebars.helper.IfHelper;
import com.github.jknack.handlebars.helper.LookupHelper;
import com.github.jknack.handlebars.helper.PartialHelper;
import com.github.jknack.handlebars.helper.StringHelpers;
import com.github.jknack.handlebars.helper.UnlessHelper;
import com.github.jknack.handlebars.helper.WithHelper;
import com.github.jknack.handlebars.helper.ext.AssignHelper;
import com.github.jknack.handlebars.helper.ext.NumberHelper;
import dev.understudy.stubs.internal.match.BoundedRegex;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Handlebars' own helpers. Those that can make far more text than they are given are checked
 * beforehand.
 */
final class LibraryHelpers {
  private static final Pattern FORMAT_SPECIFIER =
      Pattern.compile("%(?:[0-9]++\\$)?[-#+ 0,(<]*+([0-9]*+)\\.?([0-9]*+)");

  private LibraryHelpers() {}

  static void addTo(Map<String, HelperFunction> helpers) {
    Map<String, Helper<Object>> all =
        new HashMap<>(
            Map.of(
                "if",
                IfHelper.INSTANCE,
                "unless",
                UnlessHelper.INSTANCE,
                "each",
                EachHelper.INSTANCE,
                "with",
                WithHelper.INSTANCE,
                "lookup",
                LookupHelper.INSTANCE,
                "block",
                BlockHelper.INSTANCE,
                "partial",
                PartialHelper.INSTANCE));
    Arrays.stream(StringHelpers.values()).forEach(helper -> all.put(helper.name(), helper));
    Arrays.stream(NumberHelper.values()).forEach(helper -> all.put(helper.name(), helper));
    Arrays.stream(ConditionalHelpers.values()).forEach(helper -> all.put(helper.name(), helper));
    all.forEach((name, helper) -> helpers.put(name, call -> helper.apply(call.subject, call)));
    helpers.put("assign", call -> AssignHelper.INSTANCE.apply(call.text(), call));
    helpers.put("log", call -> null);

    for (StringHelpers padding :
        List.of(StringHelpers.center, StringHelpers.ljust, StringHelpers.rjust)) {
      helpers.put(padding.name(), lengthChecked(padding, call -> call.intOption("size", 0)));
    }
    helpers.put("replace", lengthChecked(StringHelpers.replace, LibraryHelpers::replacedLength));
    helpers.put("join", lengthChecked(StringHelpers.join, LibraryHelpers::joinedLength));
    helpers.put(
        "stringFormat", lengthChecked(StringHelpers.stringFormat, LibraryHelpers::formattedLength));
    helpers.put(
        "numberFormat",
        lengthChecked(
            StringHelpers.numberFormat,
            call ->
                call.subject instanceof java.math.BigDecimal number
                    ? Math.abs((long) number.scale())
                    : 0));
    helpers.put(
        "stripTags",
        call ->
            call.isFalsy(call.subject)
                ? StringHelpers.stripTags.apply(call.subject, call)
                : new BoundedRegex("<[^>]*>", 0, call.renderContext.limits())
                    .apply(call.text(), tags -> tags.replaceAll("")));
  }

  private static HelperFunction lengthChecked(
      Helper<Object> helper, ToLongFunction<HelperCall> length) {
    return call -> {
      call.renderContext.checkLength(length.applyAsLong(call));
      return helper.apply(call.subject, call);
    };
  }

  private static long replacedLength(HelperCall call) {
    String text = String.valueOf(call.subject);
    String old = String.valueOf(call.argument(0));
    long count = 0;
    for (int at = text.indexOf(old);
        at >= 0 && at < text.length();
        at = text.indexOf(old, at + Math.max(1, old.length()))) {
      count++;
    }
    return count * String.valueOf(call.argument(1)).length();
  }

  /** The items are shown one by one, because an XML element's text is only made on demand. */
  private static long joinedLength(HelperCall call) {
    int separator =
        call.params.length == 0 ? 0 : String.valueOf(call.params[call.params.length - 1]).length();
    long length = 0;
    for (Object item :
        call.subject instanceof Iterable<?> list ? list : Arrays.asList(call.params)) {
      length += separator + String.valueOf(item).length();
      call.renderContext.checkLength(length);
    }
    return length;
  }

  private static long formattedLength(HelperCall call) {
    double longest =
        Arrays.stream(call.params)
            .mapToDouble(
                value ->
                    value instanceof java.math.BigDecimal number
                        ? Math.abs((double) number.scale())
                        : String.valueOf(value).length())
            .max()
            .orElse(0);
    double length = 0;
    for (Matcher specifier = FORMAT_SPECIFIER.matcher(String.valueOf(call.subject));
        specifier.find(); ) {
      length +=
          longest
              + Double.parseDouble("0" + specifier.group(1))
              + Double.parseDouble("0" + specifier.group(2));
    }
    return (long) length;
  }
}
