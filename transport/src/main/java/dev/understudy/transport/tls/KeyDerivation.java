package dev.understudy.transport.tls;

import static java.nio.charset.StandardCharsets.UTF_16BE;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/** Turns passwords into keys, in the ways that OpenSSL does. */
final class KeyDerivation {
  private static final int SHA1_BLOCK = 64;

  /** Eight times the memory that OpenSSL allows by default. */
  private static final long MAX_SCRYPT_BYTES = 256L << 20;

  /** The words of each quarter round of Salsa20: four columns, then four rows. */
  private static final int[][] QUARTERS = {
    {0, 4, 8, 12}, {5, 9, 13, 1}, {10, 14, 2, 6}, {15, 3, 7, 11},
    {0, 1, 2, 3}, {5, 6, 7, 4}, {10, 11, 8, 9}, {15, 12, 13, 14}
  };

  private KeyDerivation() {}

  static byte[] pbkdf2(String digest, String password, byte[] salt, int rounds, int length)
      throws GeneralSecurityException {
    return SecretKeyFactory.getInstance("PBKDF2WithHmac" + digest)
        .generateSecret(new PBEKeySpec(password.toCharArray(), salt, rounds, 8 * length))
        .getEncoded();
  }

  /**
   * RFC 7292, appendix B.2, with SHA-1. The JDK's own refuses passwords outside ASCII.
   *
   * @param purpose 1 for a key, 2 for an IV
   */
  static byte[] pkcs12(int purpose, String password, byte[] salt, int rounds, int length)
      throws NoSuchAlgorithmException {
    byte[] paddedSalt = fillBlocks(salt);
    byte[] paddedPassword = fillBlocks((password + '\0').getBytes(UTF_16BE));
    byte[] input = Arrays.copyOf(paddedSalt, paddedSalt.length + paddedPassword.length);
    System.arraycopy(paddedPassword, 0, input, paddedSalt.length, paddedPassword.length);
    MessageDigest sha1 = MessageDigest.getInstance("SHA-1");
    ByteBuffer out = ByteBuffer.allocate(length);
    while (out.hasRemaining()) {
      sha1.update(fillBlocks(new byte[] {(byte) purpose}));
      byte[] hash = sha1.digest(input);
      for (int round = 1; round < rounds; round++) {
        hash = sha1.digest(hash);
      }
      out.put(hash, 0, Math.min(hash.length, out.remaining()));
      // Each block of the input grows by the hash plus one, as big-endian numbers.
      byte[] addend = fillBlocks(hash);
      for (int block = 0; block < input.length; block += SHA1_BLOCK) {
        int carry = 1;
        for (int i = SHA1_BLOCK - 1; i >= 0; i--) {
          carry += Byte.toUnsignedInt(input[block + i]) + Byte.toUnsignedInt(addend[i]);
          input[block + i] = (byte) carry;
          carry >>= 8;
        }
      }
    }
    return out.array();
  }

  /** Repeats the bytes up to the end of a block. */
  private static byte[] fillBlocks(byte[] bytes) {
    byte[] filled = new byte[(bytes.length + SHA1_BLOCK - 1) / SHA1_BLOCK * SHA1_BLOCK];
    for (int i = 0; i < filled.length; i++) {
      filled[i] = bytes[i % bytes.length];
    }
    return filled;
  }

  /** RFC 7914, whose N, r and p are the cost, the block size and the lanes. */
  static byte[] scrypt(String password, byte[] salt, int cost, int blockSize, int lanes, int length)
      throws GeneralSecurityException {
    if (Integer.bitCount(cost) != 1
        || Math.min(cost, Math.min(blockSize, lanes)) < 1
        || 128.0 * blockSize * cost * lanes > MAX_SCRYPT_BYTES) {
      throw new NoSuchAlgorithmException("scrypt with these parameters");
    }
    byte[] bytes = pbkdf2("SHA256", password, salt, 1, 128 * blockSize * lanes);
    IntBuffer words = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asIntBuffer();
    for (int lane = 0; lane < lanes; lane++) {
      int[] block = new int[32 * blockSize];
      words.get(lane * block.length, block);
      int[][] earlier = new int[cost][];
      for (int i = 0; i < cost; i++) {
        earlier[i] = block;
        block = blockMix(block);
      }
      for (int i = 0; i < cost; i++) {
        int[] chosen = earlier[block[block.length - 16] & (cost - 1)];
        for (int k = 0; k < block.length; k++) {
          block[k] ^= chosen[k];
        }
        block = blockMix(block);
      }
      words.put(lane * block.length, block);
    }
    return pbkdf2("SHA256", password, bytes, 1, length);
  }

  private static int[] blockMix(int[] block) {
    int[] mixed = new int[block.length];
    int[] state = Arrays.copyOfRange(block, block.length - 16, block.length);
    for (int part = 0; part < block.length / 16; part++) {
      for (int k = 0; k < 16; k++) {
        state[k] ^= block[16 * part + k];
      }
      salsa8(state);
      System.arraycopy(state, 0, mixed, part / 2 * 16 + part % 2 * block.length / 2, 16);
    }
    return mixed;
  }

  private static void salsa8(int[] state) {
    int[] x = state.clone();
    for (int round = 0; round < 8; round += 2) {
      for (int[] at : QUARTERS) {
        x[at[1]] ^= Integer.rotateLeft(x[at[0]] + x[at[3]], 7);
        x[at[2]] ^= Integer.rotateLeft(x[at[1]] + x[at[0]], 9);
        x[at[3]] ^= Integer.rotateLeft(x[at[2]] + x[at[1]], 13);
        x[at[0]] ^= Integer.rotateLeft(x[at[3]] + x[at[2]], 18);
      }
    }
    for (int k = 0; k < 16; k++) {
      state[k] += x[k];
    }
  }
}
