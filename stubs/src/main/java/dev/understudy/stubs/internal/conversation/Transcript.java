package dev.understudy.stubs.internal.conversation;

import dev.understudy.http.Body;
import dev.understudy.http.Url;
import java.util.List;

/**
 * A recorded conversation, ready for one client.
 *
 * @param lines the file of {@link TranscriptLine}s
 * @param url what the client has called
 * @param others the files of all recorded connections to that address; going through them blocks
 */
public record Transcript(Body lines, Url url, MessageValues values, Iterable<Body> others) {
  public Transcript(Body lines, Url url, MessageValues values) {
    this(lines, url, values, List.of());
  }
}
