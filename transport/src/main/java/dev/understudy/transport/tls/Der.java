package dev.understudy.transport.tls;

import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;

/** Reads and writes ASN.1 values in DER (X.690). A value is its bytes: tag, length and content. */
final class Der {
  static final int BOOLEAN = 0x01;
  static final int INTEGER = 0x02;
  static final int BIT_STRING = 0x03;
  static final int OCTET_STRING = 0x04;
  static final int NULL = 0x05;
  static final int OBJECT_ID = 0x06;
  static final int UTF8_STRING = 0x0C;
  static final int UTC_TIME = 0x17;
  static final int GENERALIZED_TIME = 0x18;
  static final int SEQUENCE = 0x30;
  static final int SET = 0x31;

  private Der() {}

  static byte[] encode(int tag, byte[]... content) {
    int length = Arrays.stream(content).mapToInt(bytes -> bytes.length).sum();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    if (length < 0x80) {
      out.write(length);
    } else {
      int size = Integer.BYTES - Integer.numberOfLeadingZeros(length) / 8;
      out.write(0x80 | size);
      for (int shift = 8 * (size - 1); shift >= 0; shift -= 8) {
        out.write(length >>> shift);
      }
    }
    Arrays.stream(content).forEach(out::writeBytes);
    return out.toByteArray();
  }

  static byte[] sequence(byte[]... items) {
    return encode(SEQUENCE, items);
  }

  static byte[] encodeHex(int tag, String content) {
    return encode(tag, HexFormat.of().parseHex(content));
  }

  static byte[] content(byte[] value) {
    return readContent(ByteBuffer.wrap(value));
  }

  static String hexContent(byte[] value) {
    return HexFormat.of().formatHex(content(value));
  }

  static int intContent(byte[] value) {
    return new BigInteger(content(value)).intValue();
  }

  /** The item of a sequence at this index, or an empty array if there are fewer. */
  static byte[] item(byte[] sequence, int index) {
    ByteBuffer in = ByteBuffer.wrap(content(sequence));
    for (int i = 0; in.hasRemaining(); i++) {
      int start = in.position();
      readContent(in);
      if (i == index) {
        return Arrays.copyOfRange(in.array(), start, in.position());
      }
    }
    return new byte[0];
  }

  private static byte[] readContent(ByteBuffer in) {
    int first = Byte.toUnsignedInt(take(in, 2)[1]);
    return take(in, first < 0x80 ? first : new BigInteger(1, take(in, first - 0x80)).intValue());
  }

  private static byte[] take(ByteBuffer in, int length) {
    if (length < 0 || length > in.remaining()) {
      throw new IllegalArgumentException("its DER encoding is damaged");
    }
    byte[] bytes = new byte[length];
    in.get(bytes);
    return bytes;
  }
}
