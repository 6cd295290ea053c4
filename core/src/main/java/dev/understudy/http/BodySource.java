package dev.understudy.http;

import dev.understudy.http.internal.stream.Sources;
import java.nio.ByteBuffer;
import java.util.concurrent.Flow;

/** Where a body's bytes come from. */
interface BodySource extends Flow.Publisher<ByteBuffer> {
  /** The number of bytes, or -1. */
  long length();

  /** Bytes in memory. */
  final class Bytes implements BodySource {
    final byte[] array;

    Bytes(byte[] array) {
      this.array = array;
    }

    @Override
    public long length() {
      return array.length;
    }

    @Override
    public void subscribe(Flow.Subscriber<? super ByteBuffer> subscriber) {
      Sources.bytes(array).subscribe(subscriber);
    }
  }

  /** A source that starts afresh for each reader. */
  record Repeatable(Flow.Publisher<ByteBuffer> source, long length) implements BodySource {
    @Override
    public void subscribe(Flow.Subscriber<? super ByteBuffer> subscriber) {
      new OneShotSource(source, length).subscribe(subscriber);
    }
  }
}
