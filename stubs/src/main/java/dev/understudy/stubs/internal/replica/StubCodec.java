package dev.understudy.stubs.internal.replica;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.MappingCompiler;
import dev.understudy.stubs.internal.model.StubOrder;
import dev.understudy.stubs.internal.store.CatalogChange;
import dev.understudy.stubs.internal.store.StubCatalog;
import java.util.Arrays;
import java.util.Optional;

/** A change to the stubs as a key and a value of the shared store. */
record StubCodec(MappingCompiler compiler, Limits limits) {
  private static final String FOLDER = "folder-stub:";
  private static final String EDITS = "stub:";

  static boolean isStub(String key) {
    return key.startsWith(FOLDER) || key.startsWith(EDITS);
  }

  static String key(CatalogChange change) {
    return (change.layer() == CatalogChange.Layer.FOLDER ? FOLDER : EDITS) + change.id();
  }

  static byte[] encode(CatalogChange change) {
    Mapping stub = change.mapping();
    if (stub == null) {
      return (change.hides() ? "{}" : "").getBytes(UTF_8);
    } else if (stub.answersFromCode()) {
      throw new IllegalStateException(
          "A stub that answers from code cannot be shared with other replicas; give it a fixed or templated response");
    }
    return Json.write(
            Json.object(
                "file",
                stub.place().file(),
                "position",
                stub.place().position(),
                "stub",
                stub.toJson()))
        .getBytes(UTF_8);
  }

  /** The change that a value stands for, unless the catalog has just that already. */
  Optional<CatalogChange> decode(String key, byte[] value, StubCatalog catalog) {
    CatalogChange.Layer layer =
        key.startsWith(FOLDER) ? CatalogChange.Layer.FOLDER : CatalogChange.Layer.EDITS;
    String id = key.substring(key.indexOf(':') + 1);
    CatalogChange held = catalog.layer(layer).get(id);
    if (value.length == 0) {
      return Optional.of(CatalogChange.drop(layer, id));
    } else if (held != null && Arrays.equals(encode(held), value)) {
      return Optional.empty();
    }
    DefinitionNode shared = DefinitionNode.of(Json.read(value, limits));
    if (!shared.has("stub")) {
      return Optional.of(CatalogChange.hide(id));
    }
    StubOrder place =
        new StubOrder(shared.get("file").textOrNull(), shared.get("position").longValue());
    // The replica that first compiled the stub has reported its warnings.
    return Optional.of(
        CatalogChange.put(
            layer, compiler.compile(shared.get("stub"), id, place, null, warning -> {})));
  }
}
