package dev.understudy.stubs.internal.record;

import dev.understudy.stubs.internal.outcome.Advice;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How the recording of one exchange ended: with a file or with a problem. */
public record SaveResult(
    String method,
    String url,
    int status,
    @Nullable Path file,
    boolean repeat,
    @Nullable String problem,
    List<Advice> advice) {}
