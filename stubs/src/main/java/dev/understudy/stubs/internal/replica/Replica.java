package dev.understudy.stubs.internal.replica;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.stubs.internal.files.BodyFiles;
import dev.understudy.stubs.internal.files.FileStamp;
import dev.understudy.stubs.internal.journal.CallHistory;
import dev.understudy.stubs.internal.journal.Journal;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.GlobalSettings;
import dev.understudy.stubs.internal.model.MappingCompiler;
import dev.understudy.stubs.internal.spi.SharedStore;
import dev.understudy.stubs.internal.store.CatalogChange;
import dev.understudy.stubs.internal.store.ChangeSink;
import dev.understudy.stubs.internal.store.Scenarios;
import dev.understudy.stubs.internal.store.StubCatalog;
import dev.understudy.stubs.internal.store.ValueReplay;
import dev.understudy.stubs.internal.values.ValueTable;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sends every change through the shared store, and applies what comes back, so that all replicas
 * see changes in one order. A key is a kind, a colon, and a stub's id or a file's name.
 */
public final class Replica implements ChangeSink, AutoCloseable {
  private static final String SETTINGS = "settings";
  private static final String UPLOADED_FILE = "upload:";
  private static final String FOLDER_FILE = "file:";
  private static final byte[] NONE = {};

  /** Goes before a file's bytes, since an empty value deletes. */
  private static final byte FILE_MARK = 1;

  private final SharedStore store;
  private final StubCatalog catalog;
  private final BodyFiles files;
  private final StubCodec codec;
  private final Limits limits;
  private final Consumer<String> onProblem;
  private final SharedScenarios scenarios;
  private final SharedHistory history;
  private final SharedValues newValues;
  private final Map<String, FileStamp> sharedFiles = new HashMap<>();

  /** Connects, and returns with everything that the others have. */
  public Replica(
      String url,
      StubCatalog catalog,
      BodyFiles files,
      Journal journal,
      ValueTable table,
      MappingCompiler compiler,
      Limits limits,
      Consumer<String> onProblem) {
    this.store =
        ServiceLoader.load(SharedStore.Provider.class, Replica.class.getClassLoader())
            .findFirst()
            .orElseThrow(
                () ->
                    new IllegalStateException(
                        "Sharing stubs through Redis needs dev.understudy:understudy-redis; add it to the dependencies"))
            .create(url, onProblem);
    this.catalog = catalog;
    this.files = files;
    this.codec = new StubCodec(compiler, limits);
    this.limits = limits;
    this.onProblem = onProblem;
    this.scenarios = new SharedScenarios(store);
    this.newValues = new SharedValues(store, table, limits);
    this.history = new SharedHistory(store, journal, catalog, limits);

    try {
      store.start(new LocalCopy());
    } catch (RuntimeException e) {
      store.close();
      files.close();
      throw e;
    }
  }

  public Scenarios scenarios() {
    return scenarios;
  }

  public ValueReplay.Sink values() {
    return newValues;
  }

  public CallHistory history() {
    return history;
  }

  public boolean isConnected() {
    return store.isConnected();
  }

  @Override
  public void commit(List<CatalogChange> changes) {
    Map<String, byte[]> values = new LinkedHashMap<>();
    changes.forEach(change -> values.put(StubCodec.key(change), StubCodec.encode(change)));
    store.write(values);
  }

  @Override
  public void commit(GlobalSettings settings) {
    store.write(Map.of(SETTINGS, Json.write(settings.json()).getBytes(UTF_8)));
  }

  @Override
  public void commit(String fileName, @Nullable Body content) {
    store.write(
        Map.of(
            UPLOADED_FILE + files.normalize(BodyFiles.Source.UPLOADED, fileName), marked(content)));
  }

  private byte[] marked(@Nullable Body content) {
    if (content == null) {
      return NONE;
    }
    byte[] bytes = content.withLimits(limits).bytes();
    return ByteBuffer.allocate(1 + bytes.length).put(FILE_MARK).put(bytes).array();
  }

  @Override
  public void shareBodyFiles() {
    Map<String, FileStamp> present = files.list(BodyFiles.Source.ROOT);
    present.forEach(
        (name, stamp) -> {
          if (stamp.equals(sharedFiles.get(name))) {
            return;
          } else if (stamp.size() > limits.get(Limit.BUFFERED_BODY)) {
            onProblem.accept(
                "__files/"
                    + name
                    + " is over the "
                    + Limit.BUFFERED_BODY
                    + " limit, so it is not shared; give each replica its own copy");
          } else {
            store.write(
                Map.of(FOLDER_FILE + name, marked(files.content(BodyFiles.Source.ROOT, name))));
          }
          sharedFiles.put(name, stamp);
        });
    for (String name : Set.copyOf(sharedFiles.keySet())) {
      if (!present.containsKey(name)) {
        store.write(Map.of(FOLDER_FILE + name, NONE));
        sharedFiles.remove(name);
      }
    }
  }

  @Override
  public void close() {
    store.close();
  }

  private final class LocalCopy implements SharedStore.Member {
    @Override
    public void changed(Set<String> keys, boolean complete) {
      List<String> stubKeys = new ArrayList<>();
      newValues.changed(keys.stream().filter(SharedValues::isValue).toList(), complete);
      for (String key : keys) {
        if (StubCodec.isStub(key)) {
          stubKeys.add(key);
        } else if (!SharedValues.isValue(key)) {
          byte[] value = store.read(List.of(key)).get(0);
          reportingFailure(key, () -> applyValue(key, value));
        }
      }
      List<CatalogChange> changes = new ArrayList<>();
      if (complete) {
        held()
            .filter(change -> !keys.contains(StubCodec.key(change)))
            .forEach(change -> changes.add(CatalogChange.drop(change.layer(), change.id())));
      }
      Iterator<byte[]> values = store.read(stubKeys).iterator();
      for (String key : stubKeys) {
        byte[] value = values.next();
        reportingFailure(key, () -> codec.decode(key, value, catalog).ifPresent(changes::add));
      }
      catalog.apply(changes);
    }

    /** Reports a value that this replica cannot use, so that the others still apply. */
    private void reportingFailure(String key, Runnable action) {
      try {
        action.run();
      } catch (IllegalArgumentException | UncheckedIOException | LimitExceededException e) {
        onProblem.accept(
            "The shared "
                + HttpSyntax.printable(key)
                + " cannot be used here: "
                + Futures.describe(e));
      }
    }

    private void applyValue(String key, byte[] value) {
      if (key.equals(SETTINGS)) {
        catalog.settings(
            value.length == 0
                ? GlobalSettings.NONE
                : GlobalSettings.of(DefinitionNode.of(Json.read(value, limits))));
      } else if (key.startsWith(UPLOADED_FILE) || key.startsWith(FOLDER_FILE)) {
        files.put(
            key.startsWith(UPLOADED_FILE)
                ? BodyFiles.Source.UPLOADED
                : BodyFiles.Source.OTHER_REPLICA,
            key.substring(key.indexOf(':') + 1),
            value.length == 0 ? null : Body.wrap(Arrays.copyOfRange(value, 1, value.length)));
      }
    }

    private Stream<CatalogChange> held() {
      return Arrays.stream(CatalogChange.Layer.values())
          .flatMap(layer -> catalog.layer(layer).values().stream());
    }

    @Override
    public void flush() {
      history.flush();
    }

    @Override
    public Map<String, byte[]> copy() {
      Map<String, byte[]> values = new LinkedHashMap<>();
      values.putAll(newValues.copy());
      held().forEach(change -> values.put(StubCodec.key(change), StubCodec.encode(change)));
      if (!catalog.settings().json().isEmpty()) {
        values.put(SETTINGS, Json.write(catalog.settings().json()).getBytes(UTF_8));
      }
      Map.of(UPLOADED_FILE, BodyFiles.Source.UPLOADED, FOLDER_FILE, BodyFiles.Source.OTHER_REPLICA)
          .forEach(
              (kind, source) ->
                  files
                      .list(source)
                      .keySet()
                      .forEach(
                          name -> values.put(kind + name, marked(files.content(source, name)))));
      return values;
    }
  }
}
