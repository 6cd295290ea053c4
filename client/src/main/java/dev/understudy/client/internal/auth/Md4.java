package dev.understudy.client.internal.auth;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** MD4 (RFC 1320), which NTLM hashes passwords with and no provider in the JDK offers. */
final class Md4 {
  private static final int[][] SHIFTS = {{3, 7, 11, 19}, {3, 5, 9, 13}, {3, 9, 11, 15}};

  private Md4() {}

  static byte[] digest(byte[] message) {
    ByteBuffer padded =
        ByteBuffer.allocate((message.length + 72) / 64 * 64).order(ByteOrder.LITTLE_ENDIAN);
    padded.put(message).put((byte) 0x80).putLong(padded.capacity() - 8, message.length * 8L);
    int[] state = {0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476};
    for (int block = 0; block < padded.capacity(); block += 64) {
      absorb(state, padded, block);
    }
    ByteBuffer out = ByteBuffer.allocate(16).order(ByteOrder.LITTLE_ENDIAN);
    out.asIntBuffer().put(state);
    return out.array();
  }

  private static void absorb(int[] state, ByteBuffer padded, int block) {
    int a = state[0];
    int b = state[1];
    int c = state[2];
    int d = state[3];
    for (int round = 0; round < 3; round++) {
      for (int i = 0; i < 16; i++) {
        int mixed =
            switch (round) {
              case 0 -> (b & c) | (~b & d);
              case 1 -> ((b & c) | (b & d) | (c & d)) + 0x5A827999;
              default -> (b ^ c ^ d) + 0x6ED9EBA1;
            };
        int word =
            switch (round) {
              case 0 -> i;
              case 1 -> i % 4 * 4 + i / 4;
              default -> Integer.reverse(i) >>> 28;
            };
        int next =
            Integer.rotateLeft(a + mixed + padded.getInt(block + 4 * word), SHIFTS[round][i % 4]);
        a = d;
        d = c;
        c = b;
        b = next;
      }
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
  }
}
