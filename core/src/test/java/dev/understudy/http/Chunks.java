package dev.understudy.http;

import dev.understudy.http.internal.stream.BodyStreams;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Streams that split their bytes at seeded random places. */
final class Chunks {
  private Chunks() {}

  static Body of(byte[] bytes, int seed) {
    Random random = new Random(seed);
    List<Body> pieces = new ArrayList<>();
    for (int at = 0, size; at < bytes.length; at += size) {
      size = Math.min(1 + random.nextInt(1 + seed), bytes.length - at);
      pieces.add(Body.stream(Body.wrap(Arrays.copyOfRange(bytes, at, at + size)).publisher()));
    }
    return BodyStreams.concat(pieces);
  }
}
