package dev.understudy.stubs.internal.values;

import java.util.List;

/**
 * A hash of a URL's or body's fields, whatever their order, from which some places can be left out
 * at little cost. Equal hashes only make a stub a candidate.
 */
public final class Fingerprint {
  private final MessageFields message;
  private final long total;

  private Fingerprint(MessageFields message, ScannedText scanned) {
    this.message = message;
    long sum = 0;
    for (Field field : scanned.fields()) {
      sum += share(field);
    }
    this.total = sum;
  }

  public static Fingerprint ofUrl(MessageFields message) {
    return new Fingerprint(message, message.target());
  }

  public static Fingerprint ofBody(MessageFields message) {
    return new Fingerprint(message, message.body());
  }

  /** The hash without these places, of which none may be a piece of another. */
  public long without(List<String> places) {
    long hash = total;
    for (String place : places) {
      Field field = message.get(place);
      hash -= field == null ? 0 : share(field);
    }
    return hash;
  }

  private static long share(Field field) {
    long share = hash(field.place(), field.frame());
    for (Field piece : field.pieces()) {
      share += share(piece);
    }
    return share;
  }

  /** FNV-1a, mixed so that sums of it do not cancel out. */
  static long hash(String place, String value) {
    long hash = 0xcbf29ce484222325L ^ place.hashCode();
    for (int i = 0; i < value.length(); i++) {
      hash = (hash ^ value.charAt(i)) * 0x100000001b3L;
    }
    hash = (hash ^ (hash >>> 32)) * 0x9e3779b97f4a7c15L;
    return hash ^ (hash >>> 29);
  }
}
