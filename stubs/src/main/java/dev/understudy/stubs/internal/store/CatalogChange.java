package dev.understudy.stubs.internal.store;

import dev.understudy.stubs.internal.model.Mapping;
import org.jspecify.annotations.Nullable;

/**
 * One change to a {@link StubCatalog}.
 *
 * @param mapping the stub to put under the id, or null to take away what the layer has there
 * @param hides whether, without a mapping, the folder's stub of this id is hidden as well
 */
public record CatalogChange(Layer layer, String id, @Nullable Mapping mapping, boolean hides) {
  /** Edits lie over the folder's stubs until a reset takes them away. */
  public enum Layer {
    FOLDER,
    EDITS
  }

  public static CatalogChange put(Layer layer, Mapping mapping) {
    return new CatalogChange(layer, mapping.id(), mapping, false);
  }

  public static CatalogChange drop(Layer layer, String id) {
    return new CatalogChange(layer, id, null, false);
  }

  public static CatalogChange hide(String id) {
    return new CatalogChange(Layer.EDITS, id, null, true);
  }
}
