package dev.understudy.stubs.internal.template;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Helpers that give random values, which are not fit to be secrets. */
final class RandomHelpers {
  private static final String DIGITS = "0123456789";
  private static final String LETTERS = characters('a', 'z');

  private RandomHelpers() {}

  static void addTo(Map<String, HelperFunction> helpers) {
    helpers.put("randomValue", RandomHelpers::value);
    helpers.put("pickRandom", RandomHelpers::pick);
    helpers.put(
        "randomInt",
        call ->
            ThreadLocalRandom.current()
                .nextInt(
                    call.intOption("lower", Integer.MIN_VALUE),
                    call.intOption("upper", Integer.MAX_VALUE)));
    helpers.put(
        "randomDecimal",
        call ->
            ThreadLocalRandom.current()
                .nextDouble(
                    bound(call, "lower", Double.MIN_VALUE),
                    bound(call, "upper", Double.MAX_VALUE)));
  }

  private static double bound(HelperCall call, String name, double fallback) {
    String text = call.option(name);
    return text == null ? fallback : Double.parseDouble(text);
  }

  private static Object value(HelperCall call) {
    int length = call.intOption("length", 36);
    call.renderContext.checkLength(length);
    String text =
        switch (call.option("type", "ALPHANUMERIC")) {
          case "UUID" ->
              new UUID(
                      (ThreadLocalRandom.current().nextLong() & ~0xF000L) | 0x4000L,
                      (ThreadLocalRandom.current().nextLong() >>> 2) | Long.MIN_VALUE)
                  .toString();
          case "ALPHANUMERIC" -> draw(LETTERS + DIGITS, length);
          case "ALPHABETIC" -> draw(LETTERS, length);
          case "NUMERIC" -> draw(DIGITS, length);
          case "HEXADECIMAL" -> draw(DIGITS + "abcdef", length);
          case "ALPHANUMERIC_AND_SYMBOLS" -> draw(characters('!', '}'), length);
          default -> draw(characters(' ', '~'), length);
        };
    return call.isSet("uppercase") ? text.toUpperCase(Locale.ROOT) : text.toLowerCase(Locale.ROOT);
  }

  private static String draw(String alphabet, int length) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < length; i++) {
      text.append(alphabet.charAt(ThreadLocalRandom.current().nextInt(alphabet.length())));
    }
    return text.toString();
  }

  private static String characters(char first, char last) {
    return IntStream.rangeClosed(first, last)
        .mapToObj(Character::toString)
        .collect(Collectors.joining());
  }

  private static @Nullable Object pick(HelperCall call) {
    List<@Nullable Object> choices = new ArrayList<>();
    if (call.subject instanceof Iterable<?> list) {
      list.forEach(choices::add);
    } else if (call.subject != null) {
      choices.addAll(ListHelpers.arguments(call));
    }
    int count = call.intOption("count", 0);
    if (call.subject == null || (choices.isEmpty() && count <= 0)) {
      throw new HelperArgumentException("pickRandom needs a list or several values");
    }
    call.renderContext.countOutput(choices);
    Collections.shuffle(choices, ThreadLocalRandom.current());
    return count > 0 ? choices.subList(0, Math.min(count, choices.size())) : choices.get(0);
  }
}
