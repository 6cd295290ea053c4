package dev.understudy.stubs.internal.template;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Helpers that make, change, measure and join lists. */
final class ListHelpers {
  private ListHelpers() {}

  static void addTo(Map<String, HelperFunction> helpers) {
    helpers.put(
        "array", call -> call.subject == null || !call.hasSubject() ? List.of() : arguments(call));
    helpers.put("arrayAdd", ListHelpers::add);
    helpers.put("arrayRemove", ListHelpers::remove);
    helpers.put("arrayJoin", ListHelpers::join);
    helpers.put("range", ListHelpers::range);
    helpers.put("size", ListHelpers::size);
  }

  /** Every argument, the first included. */
  static List<@Nullable Object> arguments(HelperCall call) {
    List<@Nullable Object> all = new ArrayList<>(Arrays.asList(call.params));
    all.add(0, call.subject);
    return all;
  }

  private static Object add(HelperCall call) {
    if (call.subject == null) {
      return List.of();
    }
    List<@Nullable Object> list = copy(call);
    if (call.params.length == 0) {
      throw new HelperArgumentException("arrayAdd needs a value to add");
    }
    list.add(position(call, list.size()), call.argument(0));
    return list;
  }

  private static Object remove(HelperCall call) {
    List<@Nullable Object> list = copy(call);
    if (list.isEmpty()) {
      throw new HelperArgumentException("arrayRemove cannot take from an empty list");
    }
    list.remove(position(call, list.size() - 1));
    return list;
  }

  private static List<@Nullable Object> copy(HelperCall call) {
    if (call.subject instanceof List<?> list) {
      return new ArrayList<>(list);
    }
    throw new IllegalArgumentException(
        "the first argument of " + call.helperName + " must be a list");
  }

  private static int position(HelperCall call, int end) {
    String position = call.option("position", "end").toLowerCase(Locale.ROOT);
    if (position.equals("start") || position.equals("end")) {
      return position.equals("start") ? 0 : end;
    } else if (!position.matches("[0-9]{1,9}") || Integer.parseInt(position) > end) {
      throw new HelperArgumentException(
          "the position must be start, end or a number from 0 to " + end);
    }
    return Integer.parseInt(position);
  }

  private static Object join(HelperCall call) throws IOException {
    if (!(call.subject instanceof String separator) || call.argument(0) == null) {
      throw new HelperArgumentException(
          "arrayJoin needs a separator, and then a list or several values");
    }
    StringJoiner text =
        new StringJoiner(separator, call.option("prefix", ""), call.option("suffix", ""))
            .setEmptyValue("");
    for (Object item :
        call.argument(0) instanceof Iterable<?> list ? list : Arrays.asList(call.params)) {
      text.add(call.isBlock() ? call.fn(item) : String.valueOf(item));
      call.renderContext.checkLength(text.length());
    }
    return text.toString();
  }

  private static Object range(HelperCall call) {
    Object from = call.subject;
    Object to = call.argument(0);
    if (!(from instanceof Number || from instanceof CharSequence)
        || !(to instanceof Number || to instanceof CharSequence)) {
      throw new HelperArgumentException("range needs two whole numbers");
    }
    long count = (long) HelperCall.toInt(to) - HelperCall.toInt(from) + 1;
    if (count < 0) {
      throw new IllegalArgumentException(
          "the range from " + from + " to " + to + " runs backwards");
    }
    call.renderContext.countSteps(count);
    return IntStream.rangeClosed(HelperCall.toInt(from), HelperCall.toInt(to)).boxed().toList();
  }

  private static @Nullable Object size(HelperCall call) {
    Object subject = call.required(call.subject, "first");
    if (subject instanceof CharSequence text) {
      return text.length();
    } else if (subject instanceof List<?> list) {
      return list.size();
    }
    return subject instanceof Map<?, ?> map ? map.size() : null;
  }
}
