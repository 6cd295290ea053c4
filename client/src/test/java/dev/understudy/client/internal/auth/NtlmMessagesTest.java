package dev.understudy.client.internal.auth;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NtlmMessagesTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final byte[] CLIENT_CHALLENGE = HEX.parseHex("aaaaaaaaaaaaaaaa");
  private static final Instant TIME_ZERO = Instant.parse("1601-01-01T00:00:00Z");

  /** The challenge message of MS-NLMP, section 4.2.4.3. */
  private static final byte[] CHALLENGE =
      HEX.parseHex(
          "4e544c4d53535000020000000c000c003800000033828ae20123456789abcdef"
              + "00000000000000002400240044000000060070170000000f5300650072007600"
              + "6500720002000c0044006f006d00610069006e0001000c005300650072007600"
              + "6500720000000000");

  private final NtlmMessages messages = new NtlmMessages("User", "Domain", "Password");

  private static byte[] field(byte[] message, int at) {
    ByteBuffer in = ByteBuffer.wrap(message).order(ByteOrder.LITTLE_ENDIAN);
    return Arrays.copyOfRange(message, in.getInt(at + 4), in.getInt(at + 4) + in.getShort(at));
  }

  @Test
  void theResponsesAreThoseOfTheSpecification() {
    byte[] message = messages.authenticate(CHALLENGE, CLIENT_CHALLENGE, TIME_ZERO);
    assertThat(HEX.formatHex(field(message, 12)))
        .isEqualTo("86c35097ac9cec102554764a57cccc19aaaaaaaaaaaaaaaa");
    assertThat(HEX.formatHex(field(message, 20))).startsWith("68cd0ab851e51c96aabc927bebef6a1c");
    assertThat(new String(field(message, 28), UTF_16LE)).isEqualTo("Domain");
    assertThat(new String(field(message, 36), UTF_16LE)).isEqualTo("User");
  }

  @ParameterizedTest
  @CsvSource({
    "'', 31d6cfe0d16ae931b73c59d7e0c089c0",
    "abc, a448017aaf21d8525fc10ae87aa6729d",
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789, 043f8582f241db351ce627e153e7f0e4"
  })
  void md4GivesTheValuesOfRfc1320(String text, String hash) {
    assertThat(HEX.formatHex(Md4.digest(text.getBytes(US_ASCII)))).isEqualTo(hash);
  }

  @Test
  void aDamagedChallengeIsAnsweredOrRefusedClearly() {
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 3000; i++) {
      byte[] damaged =
          Arrays.copyOf(
              CHALLENGE, i % 3 == 0 ? 1 + random.nextInt(CHALLENGE.length) : CHALLENGE.length);
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      try {
        assertThat(messages.authenticate(damaged, CLIENT_CHALLENGE, TIME_ZERO))
            .startsWith("NTLMSSP".getBytes(US_ASCII));
      } catch (IllegalArgumentException e) {
        assertThat(e).hasMessageMatching(".*(challenge message|target information).*");
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }
}
