package dev.understudy.stubs.internal.model;

import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What applies to every stub that does not say otherwise. */
public record GlobalSettings(
    @Nullable Delay fixedDelay, @Nullable Delay randomDelay, Map<String, Object> json) {
  public static final GlobalSettings NONE = new GlobalSettings(null, null, Map.of());

  public static GlobalSettings of(DefinitionNode settings) {
    settings.allowOnly("fixedDelay", "delayDistribution", "extended", "proxyPassThrough");
    return new GlobalSettings(
        Delay.fixed(settings.get("fixedDelay")),
        Delay.distribution(settings.get("delayDistribution")),
        settings.map());
  }
}
