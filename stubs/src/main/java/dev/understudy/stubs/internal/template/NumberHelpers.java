package dev.understudy.stubs.internal.template;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Map;

/** The {@code math} helper. */
final class NumberHelpers {
  /**
   * Exact arithmetic on longer numbers, which a caller can send as 1e999999999, could take minutes.
   */
  private static final int MAX_DIGITS = 1000;

  private NumberHelpers() {}

  static void addTo(Map<String, HelperFunction> helpers) {
    helpers.put("math", NumberHelpers::math);
  }

  /** As in WireMock, a quotient is rounded to as many decimals as the dividend has. */
  private static Object math(HelperCall call) {
    if (call.params.length != 2) {
      throw new HelperArgumentException(
          "math needs a number, an operator and a number, as in 3 '+' 2");
    }
    BigDecimal left = number(call.text());
    BigDecimal right = number(call.required(call.argument(1), "third").toString());
    BigDecimal result =
        switch (String.valueOf(call.argument(0))) {
          case "+" -> left.add(right);
          case "-" -> left.subtract(right);
          case "*", "x" -> left.multiply(right);
          case "/" -> left.divide(right, RoundingMode.HALF_UP);
          case "%" -> left.remainder(right);
          default -> throw new HelperArgumentException("math has no operator " + call.argument(0));
        };
    if (result.scale() != 0) {
      return result.doubleValue();
    }
    long whole = result.longValue();
    if (whole == (int) whole) {
      return (int) whole;
    }
    return whole;
  }

  /** What is not a number counts as 0. */
  private static BigDecimal number(String text) {
    try {
      BigDecimal number = text.length() > MAX_DIGITS ? null : new BigDecimal(text);
      if (number == null || Math.abs((long) number.scale()) > MAX_DIGITS) {
        throw new HelperArgumentException("math takes numbers of up to " + MAX_DIGITS + " digits");
      }
      return number;
    } catch (NumberFormatException e) {
      return BigDecimal.ZERO;
    }
  }
}
