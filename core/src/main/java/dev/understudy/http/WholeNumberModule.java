package dev.understudy.http;

import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.exc.StreamReadException;
import tools.jackson.core.util.JsonParserDelegate;

/**
 * Lets {@code 2.0} be read as an integer, but not {@code 2.5}. Jackson's own switch admits both,
 * dropping the fraction, or neither.
 */
final class WholeNumberModule extends JsonParserDelegate {
  WholeNumberModule(JsonParser parser) {
    super(parser);
  }

  private JsonParser whole() {
    if (hasToken(JsonToken.VALUE_NUMBER_FLOAT)
        && getDecimalValue().stripTrailingZeros().scale() > 0) {
      throw new StreamReadException(this, getString() + " is not a whole number");
    }
    return delegate;
  }

  @Override
  public byte getByteValue() {
    return whole().getByteValue();
  }

  @Override
  public short getShortValue() {
    return whole().getShortValue();
  }

  @Override
  public int getValueAsInt() {
    return whole().getValueAsInt();
  }

  @Override
  public long getValueAsLong() {
    return whole().getValueAsLong();
  }
}
