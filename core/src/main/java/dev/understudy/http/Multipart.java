package dev.understudy.http;

import dev.understudy.http.internal.protocol.MediaType;
import java.util.List;
import java.util.Optional;

/** The immutable, ordered parts of a multipart body. */
public final class Multipart {
  private final String type;
  private final List<Part> parts;

  private Multipart(String type, List<Part> parts) {
    this.type = type;
    this.parts = List.copyOf(parts);
  }

  /** Creates {@code multipart/form-data}. */
  public static Multipart of(Part... parts) {
    return of("multipart/form-data", List.of(parts));
  }

  /** Creates parts of any multipart type, which may have parameters other than the boundary. */
  public static Multipart of(String type, List<Part> parts) {
    if (!MediaType.parse(type).isMultipart()) {
      throw new IllegalArgumentException("Not a multipart media type: " + type);
    }
    return new Multipart(type, parts);
  }

  /** The media type, without the boundary. */
  public String type() {
    return type;
  }

  /** Every part, in order. */
  public List<Part> parts() {
    return parts;
  }

  /** The first part with this field name. */
  public Optional<Part> part(String name) {
    return parts.stream().filter(part -> part.name().filter(name::equals).isPresent()).findFirst();
  }

  @Override
  public String toString() {
    return type + " with " + parts.size() + " parts";
  }
}
