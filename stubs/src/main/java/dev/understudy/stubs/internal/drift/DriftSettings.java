package dev.understudy.stubs.internal.drift;

import dev.understudy.http.Headers;
import dev.understudy.http.Url;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** How stubs are checked; {@code headers} and {@code query} hold the user's credentials. */
public record DriftSettings(
    Path root,
    Url target,
    boolean strict,
    boolean allMethods,
    Headers headers,
    Map<String, String> query,
    Duration timeout) {}
