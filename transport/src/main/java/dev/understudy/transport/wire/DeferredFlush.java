package dev.understudy.transport.wire;

import io.netty.channel.Channel;

/**
 * Flushes a channel once its event loop has read from every socket that is ready. A write has to
 * wake a peer that sleeps, which costs more than the write itself, and writes in a row wake it
 * once. Used only on that loop.
 */
public final class DeferredFlush implements Runnable {
  private final Channel channel;
  private boolean due;

  public DeferredFlush(Channel channel) {
    this.channel = channel;
  }

  public void request() {
    if (!due) {
      due = true;
      if (!EventLoops.later(channel.eventLoop(), this)) {
        run();
      }
    }
  }

  /** Flushes now, if a flush has been requested. */
  @Override
  public void run() {
    if (due) {
      due = false;
      channel.flush();
    }
  }
}
