package dev.understudy.stubs.internal.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.stubs.internal.template.Templates;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The files under {@code __files}. Files that were uploaded while there is no root to hold them, or
 * that came from another replica, are kept in a temporary folder.
 */
public final class BodyFiles implements AutoCloseable {
  /** Where a file may be. The first place that has a name wins. */
  public enum Source {
    UPLOADED,
    ROOT,
    OTHER_REPLICA
  }

  private static final int SMALL_FILE = 256 * 1024;
  private static final int CACHE_ENTRY_COST = 512;
  private static final long CACHE_BYTES = Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 16);

  private final Map<Source, ConfinedFolder> folders = new ConcurrentHashMap<>();
  private final Limits limits;
  private final Map<String, BodyFile> cache = new ConcurrentHashMap<>();
  private long cachedBytes;
  private @Nullable Path temporary;

  public BodyFiles(@Nullable ConfinedFolder root, Limits limits) {
    this.limits = limits;
    if (root != null) {
      folders.put(Source.ROOT, root.child("__files"));
    }
  }

  /**
   * A file's present content. A cached one costs one {@code stat} on the calling thread, so that an
   * edit shows in the very next answer; any other is opened on a worker.
   */
  public CompletableFuture<BodyFile> open(String name, @Nullable Templates templates) {
    BodyFile cached = cache.get(name);
    if (cached != null && cached.stamp.equals(FileStamp.of(cached.path))) {
      return completedFuture(cached);
    }
    return CompletableFuture.supplyAsync(
        () -> {
          BodyFile file = read(name, templates != null);
          if (file == null) {
            throw new IllegalStateException(
                "There is no body file __files/"
                    + HttpSyntax.printable(name)
                    + "; add it, or correct its name in the stub");
          } else if (templates != null) {
            // Compiling may block, so it is done here and remembered.
            file.template(templates);
          }
          return file;
        },
        Threads.workers());
  }

  /** Like {@link #open}, but it blocks, and gives null if there is no such file. */
  public @Nullable BodyFile read(String name, boolean asTemplate) {
    for (Source source : Source.values()) {
      ConfinedFolder folder = folders.get(source);
      Path real = folder == null ? null : folder.find(name);
      FileStamp stamp = real == null ? null : FileStamp.of(real);
      if (folder != null && real != null && stamp != null) {
        try {
          boolean inMemory =
              stamp.size() <= SMALL_FILE
                  || (asTemplate
                      && stamp.size() <= limits.get(Limit.BUFFERED_BODY)
                      && hasBraces(real));
          BodyFile file =
              new BodyFile(
                  folder.locate(name),
                  stamp,
                  inMemory
                      ? Body.wrap(Files.readAllBytes(real))
                      : Body.file(real).withContentType(null));
          if (inMemory && !stamp.isRecent() && file.footprint <= CACHE_BYTES / 2) {
            remember(name, file);
          }
          return file;
        } catch (IOException e) {
          throw new UncheckedIOException(
              folder.show(name) + " cannot be read: " + ConfinedFolder.describe(e), e);
        }
      }
    }
    return null;
  }

  /** Whether a file has a template tag. Without one, it is streamed even if templating is on. */
  private static boolean hasBraces(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] block = in.readNBytes(Sources.PIECE);
      Charset charset = TextDecoding.markedCharset(block).orElse(ISO_8859_1);
      String text = new String(block, charset);
      if (BodyFile.isBinary(text)) {
        return false;
      }
      while (block.length > 0 && !text.contains("{{")) {
        block = in.readNBytes(Sources.PIECE);
        text = (text.endsWith("{") ? "{" : "") + new String(block, charset);
      }
      return text.contains("{{");
    }
  }

  private synchronized void remember(String name, BodyFile file) {
    BodyFile old = cache.put(name, file);
    cachedBytes += cost(name, file) - (old == null ? 0 : cost(name, old));
    for (Iterator<Map.Entry<String, BodyFile>> all = cache.entrySet().iterator();
        cachedBytes > CACHE_BYTES; ) {
      Map.Entry<String, BodyFile> entry = all.next();
      cachedBytes -= cost(entry.getKey(), entry.getValue());
      all.remove();
    }
  }

  private static long cost(String name, BodyFile file) {
    return CACHE_ENTRY_COST + name.length() + file.footprint;
  }

  private synchronized void forgetAll() {
    cache.clear();
    cachedBytes = 0;
  }

  public boolean hasRoot() {
    return folders.containsKey(Source.ROOT);
  }

  public Set<String> names() {
    Set<String> names = new TreeSet<>();
    folders.values().forEach(folder -> names.addAll(folder.list().files().keySet()));
    return names;
  }

  public Map<String, FileStamp> list(Source source) {
    ConfinedFolder folder = folders.get(source);
    return folder == null ? Map.of() : folder.list().files();
  }

  /** The content of a file that {@link #list} named. */
  public Body content(Source source, String name) {
    return Body.file(folder(source).locate(name));
  }

  /** The one spelling of a name; it refuses one that leads outside. */
  public String normalize(Source source, String name) {
    ConfinedFolder folder = folder(source);
    return folder.locate("").relativize(folder.locate(name)).toString().replace('\\', '/');
  }

  /** Writes a file, or without content deletes it. */
  public void put(Source source, String name, @Nullable Body content) {
    if (content == null) {
      folder(source).delete(name);
    } else {
      folder(source).write(name, content);
    }
    forgetAll();
  }

  private synchronized ConfinedFolder folder(Source source) {
    try {
      if (!folders.containsKey(source) && temporary == null) {
        temporary = Files.createTempDirectory("understudy-files-");
      }
    } catch (IOException e) {
      throw new UncheckedIOException(
          "No temporary folder can be made for body files: " + ConfinedFolder.describe(e), e);
    }
    return folders.computeIfAbsent(
        source,
        key -> ConfinedFolder.root(requireNonNull(temporary)).child(key.name()).child("__files"));
  }

  @Override
  public synchronized void close() {
    if (temporary != null) {
      try (Stream<Path> all = Files.walk(temporary)) {
        for (Path file : all.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      } catch (IOException e) {
        LoggerFactory.getLogger(BodyFiles.class)
            .warn("The temporary folder {} could not be deleted", temporary, e);
      }
      temporary = null;
    }
  }
}
