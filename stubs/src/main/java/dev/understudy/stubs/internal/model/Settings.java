package dev.understudy.stubs.internal.model;

import dev.understudy.stubs.internal.json.Node;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What applies to every stub that does not say otherwise. */
public record Settings(
    @Nullable Delay fixedDelay, @Nullable Delay randomDelay, Map<String, Object> json) {
  public static final Settings NONE = new Settings(null, null, Map.of());

  public static Settings of(Node settings) {
    settings.allowOnly("fixedDelay", "delayDistribution", "extended", "proxyPassThrough");
    return new Settings(
        Delay.fixed(settings.get("fixedDelay")),
        Delay.distribution(settings.get("delayDistribution")),
        settings.map());
  }
}
