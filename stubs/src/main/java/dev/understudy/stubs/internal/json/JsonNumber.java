package dev.understudy.stubs.internal.json;

import java.math.BigDecimal;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * A number that keeps the text it was written in. Two are equal when their values are: 1 equals
 * 1.0.
 */
public final class JsonNumber extends Number {
  private static final long serialVersionUID = 1;

  private final String text;

  /**
   * Wraps a number in JSON's grammar.
   *
   * @throws NumberFormatException if its exponent is out of range
   */
  JsonNumber(String text) {
    this.text = text;
    if (hasExponent()) {
      decimal();
    }
  }

  /** The exact value. */
  public BigDecimal decimal() {
    return new BigDecimal(text);
  }

  /** Whether it is written without a fraction or an exponent. */
  public boolean isIntegral() {
    return text.indexOf('.') < 0 && !hasExponent();
  }

  private boolean hasExponent() {
    return text.indexOf('e') >= 0 || text.indexOf('E') >= 0;
  }

  /**
   * The value as the smallest of Integer, Long and BigInteger if it is integral, else as a
   * BigDecimal.
   */
  public Number exact() {
    if (!isIntegral()) {
      return decimal();
    } else if (text.length() < 10) {
      return Integer.valueOf(text);
    }
    BigInteger value = new BigInteger(text);
    if (value.bitLength() < Integer.SIZE) {
      return value.intValue();
    }
    return value.bitLength() < Long.SIZE ? Long.valueOf(value.longValue()) : value;
  }

  @Override
  public int intValue() {
    return (int) longValue();
  }

  @Override
  public long longValue() {
    return isIntegral() ? exact().longValue() : (long) doubleValue();
  }

  @Override
  public float floatValue() {
    return Float.parseFloat(text);
  }

  @Override
  public double doubleValue() {
    return Double.parseDouble(text);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof JsonNumber that
        && (text.equals(that.text) || decimal().compareTo(that.decimal()) == 0);
  }

  @Override
  public int hashCode() {
    return Double.hashCode(doubleValue() + 0.0); // The sum turns -0.0 into 0.0.
  }

  @Override
  public String toString() {
    return text;
  }
}
