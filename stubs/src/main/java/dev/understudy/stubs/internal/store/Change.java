package dev.understudy.stubs.internal.store;

import dev.understudy.stubs.internal.model.Mapping;
import org.jspecify.annotations.Nullable;

/**
 * One change to a {@link Catalog}.
 *
 * @param mapping the stub to put under the id, or null to take away what the layer has there
 * @param hides whether, without a mapping, the folder's stub of this id is hidden as well
 */
public record Change(Layer layer, String id, @Nullable Mapping mapping, boolean hides) {
  /** Edits lie over the folder's stubs until a reset takes them away. */
  public enum Layer {
    FOLDER,
    EDITS
  }

  public static Change put(Layer layer, Mapping mapping) {
    return new Change(layer, mapping.id(), mapping, false);
  }

  public static Change drop(Layer layer, String id) {
    return new Change(layer, id, null, false);
  }

  public static Change hide(String id) {
    return new Change(Layer.EDITS, id, null, true);
  }
}
