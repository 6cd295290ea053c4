package dev.understudy.stubs.internal.store;

import dev.understudy.http.Body;
import dev.understudy.stubs.internal.files.BodyFiles;
import dev.understudy.stubs.internal.model.GlobalSettings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where changes go: straight to this process, or through a store to every replica. Its methods
 * block until the change is in force.
 */
public interface ChangeSink {
  void commit(List<CatalogChange> changes);

  void commit(GlobalSettings settings);

  /** Writes a body file, or without content deletes it. */
  void commit(String fileName, @Nullable Body content);

  /** Called before each scan of the stub files, to pass on the body files that they need. */
  default void shareBodyFiles() {}

  static ChangeSink local(StubCatalog catalog, BodyFiles files) {
    return new ChangeSink() {
      @Override
      public void commit(List<CatalogChange> changes) {
        catalog.apply(changes);
      }

      @Override
      public void commit(GlobalSettings settings) {
        catalog.settings(settings);
      }

      @Override
      public void commit(String fileName, @Nullable Body content) {
        files.put(
            files.hasRoot() ? BodyFiles.Source.ROOT : BodyFiles.Source.UPLOADED, fileName, content);
      }
    };
  }
}
