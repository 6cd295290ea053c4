package dev.understudy.stubs.internal.io;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.http.internal.redact.SniffedContent;
import dev.understudy.http.internal.stream.ByteAccumulator;
import dev.understudy.http.internal.stream.Sources;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.function.Predicate;
import javax.crypto.Cipher;
import javax.crypto.CipherInputStream;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A body that is written once and then read any number of times: in memory while it is small, and
 * then in a file. A body that may hold secrets is encrypted there with a key that exists only in
 * this object, so a crash leaves nothing readable.
 */
public final class SpooledBody extends OutputStream {
  public static final int IN_MEMORY = 256 * 1024;

  /** Syncing to disk at intervals keeps the final sync of a huge body short. */
  private static final long FORCE_EVERY = 64L << 20;

  private final TempFiles scratch;
  private final Predicate<byte[]> mayHoldSecrets;
  private final MessageDigest digest = Sha256.start();
  private ByteArrayOutputStream memory = new ByteArrayOutputStream();
  private @Nullable Path file;
  private @Nullable Path movedTo;
  private @Nullable FileChannel channel;
  private @Nullable Cipher cipher;
  private byte @Nullable [] key;
  private @Nullable String hash;
  private long size;

  /**
   * Creates one that asks {@code mayHoldSecrets} about the first bytes before any reaches the disk.
   */
  public SpooledBody(TempFiles scratch, Predicate<byte[]> mayHoldSecrets) {
    this.scratch = scratch;
    this.mayHoldSecrets = mayHoldSecrets;
  }

  /** One for bytes that are free of secrets. */
  public static SpooledBody clear(TempFiles scratch) {
    return new SpooledBody(scratch, head -> false);
  }

  /** One for the body of a message with these headers, as it came. */
  public static SpooledBody forBody(TempFiles scratch, Headers headers, SecretNames secrets) {
    MediaType type = MediaType.parse(headers.first("Content-Type").orElse(""));
    return new SpooledBody(
        scratch,
        head ->
            secrets.isOn()
                && (type.isMultipart()
                    || !ContentCodings.of(headers).isEmpty()
                    || SniffedContent.of(type, head).isText()));
  }

  @Override
  public void write(int b) throws IOException {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    add(ByteBuffer.wrap(bytes, offset, length));
  }

  /** Appends a piece without moving its position. */
  public void add(ByteBuffer piece) throws IOException {
    digest.update(piece.duplicate());
    long before = size;
    size += piece.remaining();
    if (file == null) {
      int room = Math.min(piece.remaining(), IN_MEMORY - memory.size());
      memory.writeBytes(new ByteAccumulator().add(piece.slice(piece.position(), room)).toArray());
      if (size > IN_MEMORY) {
        spill(mayHoldSecrets.test(memory.toByteArray()));
        append(piece.slice(piece.position() + room, piece.remaining() - room));
      }
    } else {
      append(piece.duplicate());
      if (before / FORCE_EVERY != size / FORCE_EVERY) {
        requireNonNull(channel).force(false);
      }
    }
  }

  private void spill(boolean encrypt) throws IOException {
    byte[] head = memory.toByteArray();
    if (encrypt) {
      key = new byte[16];
      new SecureRandom().nextBytes(key);
      cipher = cipher(key);
    }
    file = scratch.newFile();
    channel = FileChannel.open(file, StandardOpenOption.WRITE);
    memory = new ByteArrayOutputStream(0);
    append(ByteBuffer.wrap(head));
  }

  private void append(ByteBuffer piece) throws IOException {
    // In slices, because the JDK copies each write through a direct buffer of its size.
    while (piece.hasRemaining()) {
      ByteBuffer slice = piece.slice(piece.position(), Math.min(piece.remaining(), Sources.PIECE));
      piece.position(piece.position() + slice.remaining());
      ByteBuffer stored =
          cipher == null
              ? slice
              : ByteBuffer.wrap(cipher.update(new ByteAccumulator().add(slice).toArray()));
      while (stored.hasRemaining()) {
        requireNonNull(channel).write(stored);
      }
    }
  }

  /** A counter mode encrypts and decrypts alike, and each key is used for one body only. */
  private static Cipher cipher(byte[] key) {
    try {
      Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
      cipher.init(
          Cipher.ENCRYPT_MODE, new SecretKeySpec(key, "AES"), new IvParameterSpec(new byte[16]));
      return cipher;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM lacks AES", e);
    }
  }

  public long size() {
    return size;
  }

  /** Whether it is in an unencrypted file, which means that it cannot hold a detectable secret. */
  public boolean isClearFile() {
    return file != null && key == null;
  }

  /** The SHA-256 of the bytes. Nothing may be added afterwards. */
  public String hash() {
    if (hash == null) {
      hash = Sha256.finish(digest);
    }
    return hash;
  }

  public InputStream open() throws IOException {
    if (movedTo != null) {
      return Files.newInputStream(movedTo);
    } else if (file == null) {
      return new ByteArrayInputStream(memory.toByteArray());
    }
    InputStream in = new BufferedInputStream(Files.newInputStream(file), Sources.PIECE);
    return key == null ? in : new CipherInputStream(in, cipher(key));
  }

  public byte[] bytes() throws IOException {
    try (InputStream in = open()) {
      return in.readAllBytes();
    }
  }

  public byte[] head() throws IOException {
    try (InputStream in = open()) {
      return in.readNBytes(SniffedContent.HEAD);
    }
  }

  /**
   * Writes the bytes to an unencrypted file and syncs it, so that {@link #moveTo} is quick. Only
   * for a body that is free of secrets.
   */
  public void settle() throws IOException {
    if (file == null) {
      spill(false);
    } else if (key != null) {
      try (SpooledBody plain = clear(scratch);
          InputStream in = open()) {
        in.transferTo(plain);
        close();
        file = plain.file;
        channel = plain.channel;
        key = null;
        plain.file = null;
        plain.channel = null;
      }
    }
    requireNonNull(channel).force(false);
  }

  /**
   * Moves the file atomically; it stays readable, and closing keeps it. Call {@link #settle} first.
   */
  public void moveTo(Path target) throws IOException {
    requireNonNull(channel).close();
    Files.move(requireNonNull(file), target, StandardCopyOption.ATOMIC_MOVE);
    movedTo = target;
    file = null;
  }

  /** Drops the bytes. A file that cannot be deleted now is deleted at the next start. */
  @Override
  public void close() {
    memory = new ByteArrayOutputStream(0);
    try {
      if (channel != null) {
        channel.close();
      }
      if (file != null) {
        Files.deleteIfExists(file);
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(SpooledBody.class).debug("Cannot delete {}", file, e);
    }
  }
}
