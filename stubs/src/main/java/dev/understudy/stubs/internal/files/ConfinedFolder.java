package dev.understudy.stubs.internal.files;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Body;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A folder that refuses names that lead outside it, and links that lead outside its root. */
public final class ConfinedFolder {
  private final Path root;
  private final Path path;
  private final Path shown;

  private ConfinedFolder(Path root, Path path, Path shown) {
    this.root = root;
    this.path = path;
    this.shown = shown;
  }

  /** Opens a root folder, which must exist. */
  public static ConfinedFolder root(Path folder) {
    if (!Files.isDirectory(folder)) {
      throw new IllegalArgumentException(
          "There is no folder " + folder + "; name the one that holds mappings/ and __files/");
    }
    try {
      Path real = folder.toRealPath();
      return new ConfinedFolder(real, real, folder.normalize());
    } catch (IOException e) {
      throw new UncheckedIOException("The folder " + folder + " cannot be read: " + describe(e), e);
    }
  }

  /** A folder inside this one, which need not exist yet. */
  public ConfinedFolder child(String name) {
    return new ConfinedFolder(root, path.resolve(name), shown.resolve(name));
  }

  /** The path of a file as the user would write it. */
  String show(String name) {
    return shown.resolve(name).toString();
  }

  /** The path that a name stands for, before links are followed. */
  Path locate(String name) {
    try {
      Path file = path.resolve(name.replace('\\', '/').replaceFirst("^/+", "")).normalize();
      if (file.startsWith(path)) {
        return file;
      }
    } catch (InvalidPathException e) {
      // Refused below.
    }
    throw new IllegalArgumentException(
        "'" + HttpSyntax.printable(name) + "' does not name a file inside " + path.getFileName());
  }

  /** Where a file really is, or null if there is none. */
  @Nullable Path find(String name) {
    Path file = locate(name);
    try {
      return inside(file.toRealPath(), name);
    } catch (IOException missing) {
      return null;
    }
  }

  private Path inside(Path real, String name) {
    if (!real.startsWith(root)) {
      throw new IllegalArgumentException(
          "'"
              + HttpSyntax.printable(name)
              + "' is behind a link that leads out of the root folder; copy it in");
    }
    return real;
  }

  /** Writes a file, which appears or changes all at once. */
  void write(String name, Body content) {
    Path file = locate(name);
    try {
      Files.createDirectories(writableParent(file, name));
    } catch (IOException e) {
      throw new UncheckedIOException(show(name) + " cannot be written: " + describe(e), e);
    }
    Futures.await(content.saveTo(file));
  }

  boolean delete(String name) {
    Path file = locate(name);
    try {
      writableParent(file, name);
      return !Files.isDirectory(file) && Files.deleteIfExists(file);
    } catch (IOException e) {
      throw new UncheckedIOException(show(name) + " cannot be deleted: " + describe(e), e);
    }
  }

  private Path writableParent(Path file, String name) throws IOException {
    if (file.equals(path)) {
      throw new IllegalArgumentException("The file needs a name");
    }
    Path existing = file;
    while (!Files.exists(existing)) {
      existing = requireNonNull(existing.getParent());
    }
    inside(existing.toRealPath(), name);
    return requireNonNull(file.getParent());
  }

  /** What a walk found. Names have forward slashes; those that start with a dot are left out. */
  record Listing(
      TreeMap<String, FileStamp> files, List<Path> folders, Map<String, String> unreadable) {}

  /** The names of the files in it at any depth, sorted, as {@link #list()} finds them. */
  public List<String> fileNames() {
    return List.copyOf(list().files().keySet());
  }

  Listing list() {
    Listing found = new Listing(new TreeMap<>(), new ArrayList<>(List.of(root)), new TreeMap<>());
    visit(path, "", found, new HashSet<>());
    return found;
  }

  private void visit(Path given, String name, Listing found, Set<Path> above) {
    try {
      Path file = given;
      BasicFileAttributes attributes =
          Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
      if (attributes.isSymbolicLink() || attributes.isOther()) {
        file = inside(file.toRealPath(), given.getFileName().toString());
        attributes = Files.readAttributes(file, BasicFileAttributes.class);
      }
      if (attributes.isRegularFile()) {
        found.files().put(name, FileStamp.of(attributes));
      } else if (attributes.isDirectory() && above.add(file)) {
        found.folders().add(file);
        try (DirectoryStream<Path> children = Files.newDirectoryStream(file)) {
          for (Path child : children) {
            String own = child.getFileName().toString();
            if (!own.startsWith(".")) {
              visit(child, name.isEmpty() ? own : name + "/" + own, found, above);
            }
          }
        } finally {
          above.remove(file);
        }
      }
    } catch (NoSuchFileException gone) {
      // Deleted during the walk, or not made yet.
    } catch (IOException | IllegalArgumentException e) {
      found.unreadable().put(name, describe(e));
    }
  }

  static String describe(Exception failure) {
    return failure instanceof AccessDeniedException
        ? "permission denied"
        : Futures.describe(failure);
  }
}
