package dev.understudy.http;

import dev.understudy.http.internal.Sources;
import java.nio.ByteBuffer;
import java.util.concurrent.Flow;

/** Where a body's bytes come from. */
interface Content extends Flow.Publisher<ByteBuffer> {
  /** The number of bytes, or -1. */
  long length();

  /** Bytes in memory. */
  final class Bytes implements Content {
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
  record Repeatable(Flow.Publisher<ByteBuffer> source, long length) implements Content {
    @Override
    public void subscribe(Flow.Subscriber<? super ByteBuffer> subscriber) {
      new OneShot(source, length).subscribe(subscriber);
    }
  }
}
