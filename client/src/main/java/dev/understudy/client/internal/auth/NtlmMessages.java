package dev.understudy.client.internal.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The client's two messages of NTLMv2, by MS-NLMP, sections 2.2.1 and 3.3.2. */
public final class NtlmMessages {
  private static final byte[] SIGNATURE = "NTLMSSP\0".getBytes(US_ASCII);
  private static final int UNICODE = 0x1;
  private static final int OEM = 0x2;
  private static final int REQUEST_TARGET = 0x4;
  private static final int NTLM = 0x200;
  private static final int ALWAYS_SIGN = 0x8000;
  private static final int EXTENDED_SESSION_SECURITY = 0x80000;
  private static final int TARGET_INFO = 0x800000;
  private static final int VERSION = 0x2000000;
  private static final int KEY_128 = 0x20000000;
  private static final int FLAGS =
      UNICODE
          | OEM
          | REQUEST_TARGET
          | NTLM
          | ALWAYS_SIGN
          | EXTENDED_SESSION_SECURITY
          | VERSION
          | KEY_128;

  /** No product's version, and revision 15 of the protocol. */
  private static final byte[] OUR_VERSION = {0, 0, 0, 0, 0, 0, 0, 15};

  private static final int AV_END = 0;
  private static final int AV_FLAGS = 6;
  private static final int AV_TIMESTAMP = 7;
  private static final int HAS_MIC = 0x2;
  private static final int MIC_OFFSET = 72;
  private static final int PAYLOAD_OFFSET = 88;
  private static final int MAX_TARGET_INFO = 16 * 1024;
  private static final long SECONDS_FROM_1601_TO_1970 = 11_644_473_600L;

  private final String user;
  private final String domain;
  private final byte[] key;

  public NtlmMessages(String user, String domain, String password) {
    this.user = user;
    this.domain = domain;
    // Windows changes the case of each character alone, so that a sharp s stays one.
    char[] upper = user.toCharArray();
    for (int i = 0; i < upper.length; i++) {
      upper[i] = Character.toUpperCase(upper[i]);
    }
    key =
        hmac(
            Md4.digest(password.getBytes(UTF_16LE)),
            (new String(upper) + domain).getBytes(UTF_16LE));
  }

  public static byte[] negotiate() {
    return buffer(40)
        .put(SIGNATURE)
        .putInt(1)
        .putInt(FLAGS)
        .putInt(0)
        .putInt(40)
        .putInt(0)
        .putInt(40)
        .put(OUR_VERSION)
        .array();
  }

  /**
   * Answers a challenge message.
   *
   * @throws IllegalArgumentException if it is malformed
   */
  public byte[] authenticate(byte[] challenge, byte[] clientChallenge, Instant now) {
    ByteBuffer in = ByteBuffer.wrap(challenge).order(ByteOrder.LITTLE_ENDIAN);
    if (challenge.length < 32
        || !Arrays.equals(challenge, 0, 8, SIGNATURE, 0, 8)
        || in.getInt(8) != 2) {
      throw new IllegalArgumentException("it is not a challenge message");
    }
    int flags = in.getInt(20) & (FLAGS | TARGET_INFO);
    byte[] serverChallenge = Arrays.copyOfRange(challenge, 24, 32);
    Map<Integer, byte[]> info = (flags & TARGET_INFO) == 0 ? new LinkedHashMap<>() : targetInfo(in);
    // A server that gives the time expects an integrity code in place of the LM response.
    byte[] serverTime = info.get(AV_TIMESTAMP);
    if (serverTime != null) {
      info.computeIfAbsent(AV_FLAGS, id -> new byte[4])[0] |= (byte) HAS_MIC;
    }
    byte[] time =
        serverTime == null
            ? buffer(8)
                .putLong((now.getEpochSecond() + SECONDS_FROM_1601_TO_1970) * 10_000_000)
                .array()
            : serverTime;
    byte[] blob =
        concat(
            new byte[] {1, 1, 0, 0, 0, 0, 0, 0},
            time,
            clientChallenge,
            new byte[4],
            write(info),
            new byte[4]);
    byte[] proof = hmac(key, concat(serverChallenge, blob));
    byte[] lm =
        serverTime == null
            ? concat(hmac(key, concat(serverChallenge, clientChallenge)), clientChallenge)
            : new byte[24];
    Charset charset = (flags & UNICODE) == 0 ? ISO_8859_1 : UTF_16LE;
    byte[] message =
        layOut(
            flags,
            lm,
            concat(proof, blob),
            domain.getBytes(charset),
            user.getBytes(charset),
            new byte[0],
            new byte[0]);
    if (serverTime != null) {
      System.arraycopy(
          hmac(hmac(key, proof), concat(negotiate(), challenge, message)),
          0,
          message,
          MIC_OFFSET,
          16);
    }
    return message;
  }

  private static Map<Integer, byte[]> targetInfo(ByteBuffer in) {
    int length = in.limit() < 48 ? -1 : in.getChar(40);
    if (length < 0
        || length > MAX_TARGET_INFO
        || Integer.toUnsignedLong(in.getInt(44)) + length > in.limit()) {
      throw new IllegalArgumentException(
          "its target information lies outside it, or is over 16 KiB");
    }
    ByteBuffer pairs = in.slice(in.getInt(44), length).order(ByteOrder.LITTLE_ENDIAN);
    Map<Integer, byte[]> info = new LinkedHashMap<>();
    while (pairs.remaining() >= 4) {
      int id = pairs.getChar();
      int size = pairs.getChar();
      if (id == AV_END) {
        break;
      }
      if (size > pairs.remaining()
          || (id == AV_FLAGS && size != 4)
          || (id == AV_TIMESTAMP && size != 8)) {
        throw new IllegalArgumentException(
            "item " + id + " of its target information has a wrong length");
      }
      byte[] value = new byte[size];
      pairs.get(value);
      info.put(id, value);
    }
    return info;
  }

  private static byte[] write(Map<Integer, byte[]> info) {
    int size = 4 + info.values().stream().mapToInt(value -> 4 + value.length).sum();
    ByteBuffer out = ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    info.forEach(
        (id, value) -> out.putShort(id.shortValue()).putShort((short) value.length).put(value));
    return out.array();
  }

  /**
   * The fields are the two responses, the domain, the user, the workstation and the session key.
   */
  private static byte[] layOut(int flags, byte[]... fields) {
    byte[] payload = concat(fields);
    ByteBuffer out =
        ByteBuffer.allocate(PAYLOAD_OFFSET + payload.length).order(ByteOrder.LITTLE_ENDIAN);
    out.put(SIGNATURE).putInt(3);
    int offset = PAYLOAD_OFFSET;
    for (byte[] field : fields) {
      out.putShort((short) field.length).putShort((short) field.length).putInt(offset);
      offset += field.length;
    }
    return out.putInt(flags | VERSION).put(OUR_VERSION).put(PAYLOAD_OFFSET, payload).array();
  }

  private static ByteBuffer buffer(int size) {
    return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static byte[] concat(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(all::writeBytes);
    return all.toByteArray();
  }

  private static byte[] hmac(byte[] key, byte[] data) {
    try {
      Mac mac = Mac.getInstance("HmacMD5");
      mac.init(new SecretKeySpec(key, "HmacMD5"));
      return mac.doFinal(data);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("NTLM needs HMAC-MD5, which this JVM lacks", e);
    }
  }
}
