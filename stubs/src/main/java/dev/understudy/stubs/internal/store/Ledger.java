package dev.understudy.stubs.internal.store;

import dev.understudy.http.Body;
import dev.understudy.stubs.internal.files.BodyFiles;
import dev.understudy.stubs.internal.model.Settings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where changes go: straight to this process, or through a store to every replica. Its methods
 * block until the change is in force.
 */
public interface Ledger {
  void commit(List<Change> changes);

  void commit(Settings settings);

  /** Writes a body file, or without content deletes it. */
  void commit(String fileName, @Nullable Body content);

  /** Called before each scan of the stub files, to pass on the body files that they need. */
  default void shareBodyFiles() {}

  static Ledger local(Catalog catalog, BodyFiles files) {
    return new Ledger() {
      @Override
      public void commit(List<Change> changes) {
        catalog.apply(changes);
      }

      @Override
      public void commit(Settings settings) {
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
