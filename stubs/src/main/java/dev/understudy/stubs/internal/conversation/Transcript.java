package dev.understudy.stubs.internal.conversation;

import dev.understudy.http.Body;
import dev.understudy.http.Url;

/**
 * A recorded conversation, ready for one client.
 *
 * @param lines the file of {@link TranscriptLine}s
 * @param url what the client has called
 */
public record Transcript(Body lines, Url url, MessageValues values) {}
