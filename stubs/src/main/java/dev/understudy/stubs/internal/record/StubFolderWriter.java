package dev.understudy.stubs.internal.record;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.stubs.internal.io.Sha256;
import dev.understudy.stubs.internal.io.SpooledBody;
import dev.understudy.stubs.internal.io.TempFiles;
import dev.understudy.stubs.internal.json.Json;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes into a stub folder so that it loads at every moment. Each file is written under a hidden
 * name and then renamed atomically, unless only one byte of it changes. Hidden names hold the
 * process ID, so that a later start can delete what a crashed process left.
 */
final class StubFolderWriter implements TempFiles {
  private static final Pattern TEMPORARY =
      Pattern.compile("\\.understudy-(\\d{1,18})-(\\d{1,18})-[0-9a-f-]{36}\\.(tmp|claim\\.tmp)");

  private final Path mappings;
  private final Path files;
  private final String prefix =
      ".understudy-" + ProcessHandle.current().pid() + "-" + startOf(ProcessHandle.current()) + "-";

  StubFolderWriter(Path root) throws IOException {
    this.mappings = root.resolve("mappings");
    this.files = root.resolve("__files");
    for (Path folder : List.of(mappings, files)) {
      Files.delete(newFile(folder, "tmp"));
    }
  }

  Path mappings() {
    return mappings;
  }

  @Override
  public Path newFile() throws IOException {
    return newFile(files, "tmp");
  }

  private Path newFile(Path folder, String ending) throws IOException {
    create(folder);
    return Files.createFile(hiddenName(folder, ending));
  }

  private Path hiddenName(Path folder, String ending) {
    return folder.resolve(prefix + UUID.randomUUID() + "." + ending);
  }

  private static void create(@Nullable Path folder) throws IOException {
    if (folder != null && !Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
  }

  /**
   * Creates or replaces a stub file. Only a replacement waits for the disk: a killed process loses
   * nothing that it has written, but a power cut must not empty a file that was already safe.
   */
  void write(Path file, Object tree) throws IOException {
    byte[] bytes = (Json.pretty(tree) + "\n").getBytes(UTF_8);
    boolean replaces = Files.isRegularFile(file);
    if (replaces && hasNoLinks(file) && changeOneByte(file, bytes)) {
      return;
    }
    create(file.getParent());
    Path temporary = hiddenName(mappings, "tmp");
    try {
      try (FileChannel channel =
          FileChannel.open(temporary, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
        Channels.newOutputStream(channel).write(bytes);
        if (replaces) {
          channel.force(false);
        }
      }
      Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException | RuntimeException | Error e) {
      Files.deleteIfExists(temporary);
      throw e;
    }
  }

  /** Whether a change in place is sure to reach no other folder. */
  private static boolean hasNoLinks(Path file) throws IOException {
    return file.getFileSystem().supportedFileAttributeViews().contains("unix")
        && !Files.isSymbolicLink(file)
        && Files.getAttribute(file, "unix:nlink").equals(1);
  }

  /**
   * Changes a file in place if it differs in one byte, as it does when a count of repeats goes up.
   * That is atomic by itself, and needs no wait for the disk.
   */
  private static boolean changeOneByte(Path file, byte[] wanted) throws IOException {
    byte[] old = Files.readAllBytes(file);
    int at = Arrays.mismatch(old, wanted);
    if (at < 0
        || old.length != wanted.length
        || !Arrays.equals(old, at + 1, old.length, wanted, at + 1, old.length)
        || !Files.isWritable(file)) {
      return false;
    }
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      return channel.write(ByteBuffer.wrap(wanted, at, 1), at) == 1;
    }
  }

  /** Writes a body file and then its stub file. If the second fails, the first is undone. */
  void write(Path file, Object tree, @Nullable String bodyName, SpooledBody body)
      throws IOException {
    if (bodyName == null || holds(bodyName, body.hash())) {
      write(file, tree);
      return;
    }
    Path target = files.resolve(bodyName);
    boolean isNew = !Files.exists(target);
    body.settle();
    // After a crash, this file tells the next start which body file may be an orphan.
    Path claim = newFile(files, "claim.tmp");
    try {
      Files.writeString(claim, bodyName);
      create(target.getParent());
      if (!isNew) {
        setAside(target);
      }
      body.moveTo(target);
      write(file, tree);
    } catch (IOException | RuntimeException e) {
      if (isNew) {
        Files.deleteIfExists(target);
      }
      throw e;
    } finally {
      Files.deleteIfExists(claim);
    }
  }

  private boolean holds(String bodyName, String hash) throws IOException {
    Path file = files.resolve(bodyName);
    return Files.isRegularFile(file) && Sha256.of(Files.newInputStream(file)).equals(hash);
  }

  /** Deletes a body file unless it was edited, which the hash in its name reveals. */
  void deleteBody(String name) throws IOException {
    Path file = files.resolve(name).normalize();
    if (file.startsWith(files.normalize())
        && Files.isRegularFile(file)
        && name.contains("-" + Sha256.of(Files.newInputStream(file)).substring(0, 12) + ".")) {
      Files.delete(file);
    }
  }

  /** Keeps a copy of a file that somebody edited, under a name that no server loads. */
  void setAside(Path file) throws IOException {
    Path copy = file.resolveSibling(file.getFileName() + ".bak");
    for (int i = 2; Files.exists(copy); i++) {
      copy = file.resolveSibling(file.getFileName() + "." + i + ".bak");
    }
    Files.copy(file, copy);
  }

  /** Removes what processes that are gone left half done. */
  void sweep(Predicate<String> isBodyInUse) throws IOException {
    for (Path folder : List.of(mappings, files)) {
      try (DirectoryStream<Path> hidden = Files.newDirectoryStream(folder, ".understudy-*.tmp")) {
        for (Path file : hidden) {
          Matcher name = TEMPORARY.matcher(String.valueOf(file.getFileName()));
          if (name.matches()
              && !isAlive(Long.parseLong(name.group(1)), Long.parseLong(name.group(2)))) {
            String claimed =
                name.group(3).equals("tmp") ? "" : new String(Files.readAllBytes(file), US_ASCII);
            if (claimed.matches("[\\w./-]+") && !isBodyInUse.test(claimed)) {
              deleteBody(claimed);
            }
            Files.deleteIfExists(file);
          }
        }
      }
    }
  }

  /** Allows two seconds, since processes compute another's start time slightly differently. */
  private static boolean isAlive(long pid, long start) {
    return ProcessHandle.of(pid)
        .filter(process -> Math.abs(startOf(process) - start) <= 2)
        .isPresent();
  }

  private static long startOf(ProcessHandle process) {
    return process.info().startInstant().map(Instant::getEpochSecond).orElse(0L);
  }
}
