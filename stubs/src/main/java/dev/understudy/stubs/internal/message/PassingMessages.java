package dev.understudy.stubs.internal.message;

import dev.understudy.http.Response;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.transport.StreamMessage;
import dev.understudy.transport.websocket.WebSocketReader;
import dev.understudy.transport.websocket.WebSocketTap;
import java.nio.ByteBuffer;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** Enters the messages of a proxied WebSocket in the journal, and holds none of them back. */
record PassingMessages(ChannelInfo channel, MessageJournal journal, Runnable onActivity)
    implements WebSocketTap.Listener {
  static Response watch(
      Response opened,
      ChannelInfo channel,
      MessageJournal journal,
      WebSocketReader.Bounds bounds,
      Runnable onActivity) {
    WebSocketTap tap =
        new WebSocketTap(opened, bounds, new PassingMessages(channel, journal, onActivity));
    return WebSocketTap.around(
        opened,
        (fromClient, body) ->
            BodyStreams.observe(
                body,
                new BodyStreams.Observer() {
                  @Override
                  public void piece(ByteBuffer piece) {
                    tap.piece(fromClient, piece);
                  }

                  @Override
                  public void end(@Nullable Throwable failure) {
                    tap.directionEnded(fromClient, failure instanceof CancellationException);
                  }
                }));
  }

  @Override
  public void message(boolean fromClient, StreamMessage message) {
    journal.add(channel, fromClient, message, null, null);
    onActivity.run();
  }

  @Override
  public void ended(@Nullable String problem) {
    channel.markClosed();
    if (problem != null) {
      journal.lostTrack();
    }
  }
}
