package dev.understudy.contracts.internal.xsd;

import dev.understudy.http.internal.concurrent.Futures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The files of one contract, each read once. Nothing is fetched. */
public final class XmlFiles {
  private final Map<Path, XmlFile> byPath = new LinkedHashMap<>();
  private final Consumer<String> warnings;

  public XmlFiles(XmlFile first, Consumer<String> warnings) {
    this.warnings = warnings;
    byPath.put(first.path().normalize(), first);
  }

  /** The root of the file that an import's attribute names, or else empty and a warning. */
  public Optional<SourceElement> follow(
      SourceElement from, String attribute, String adoptedNamespace) {
    String location = from.get(attribute);
    Optional<Path> path = from.file().locate(location).filter(Files::isRegularFile);
    if (path.isEmpty()) {
      warnings.accept(
          from.place()
              + ": "
              + location
              + " is no local file, and nothing is fetched; save it beside this one, and name it by its path");
      return Optional.empty();
    }
    try {
      XmlFile file = byPath.get(path.get());
      if (file == null) {
        file =
            XmlFile.decode(
                path.get(), Files.readAllBytes(path.get()), from.file().limits(), warnings);
      }
      SourceElement root = file.root(adoptedNamespace);
      if (root.tag().equals("schema") || root.tag().equals("definitions")) {
        byPath.put(path.get(), file);
        return Optional.of(root);
      }
      warnings.accept(from.place() + ": " + location + " is neither a schema nor WSDL");
    } catch (IOException e) {
      warnings.accept(from.place() + ": cannot read " + location + ": " + Futures.describe(e));
    } catch (IllegalArgumentException malformed) {
      warnings.accept(String.valueOf(malformed.getMessage()));
    }
    return Optional.empty();
  }

  /** The files read so far, starting with the first. */
  public List<XmlFile> all() {
    return List.copyOf(byPath.values());
  }
}
