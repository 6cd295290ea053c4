package dev.understudy.stubs.internal.match;

import dev.understudy.http.Headers;
import org.jspecify.annotations.Nullable;

/** One part of a multipart request. */
public record RequestPart(
    @Nullable String name, @Nullable String fileName, Headers headers, MatchInput body) {}
