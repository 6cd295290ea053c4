package dev.understudy.project;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Limit;
import dev.understudy.testing.Listing;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The rest of the surface: the admin API's routes, and the configuration keys. */
class RoutesAndKeysTest {
  private static String source(String folders) throws IOException {
    return Tree.read(".java").entrySet().stream()
        .filter(file -> file.getKey().matches(folders))
        .map(Map.Entry::getValue)
        .collect(Collectors.joining());
  }

  private static Stream<String> find(
      String regex, String text, Function<MatchResult, String> each) {
    return Pattern.compile(regex).matcher(text).results().map(each);
  }

  @Test
  void everyPromisedRouteIsStillServed() throws IOException {
    String tables = source("stubs/src/main/.*/admin/.*");
    Listing.check(
        "routes",
        find(
                "routes\\.(?:add|act)\\(\\s*\"(\\w+)\",\\s*\"([^\"]*)\"",
                tables,
                route -> route.group(1) + " /__admin" + route.group(2))
            .toList());
  }

  /** The docs name the keys, and each module's tests show what they do. */
  @Test
  void everyPromisedKeyIsStillDocumentedAndRead() throws IOException {
    Map<String, String> pages = Tree.read(".md");
    String client = pages.get("docs/client-configuration.md");
    Set<String> keys = new TreeSet<>();
    find(
            "`((?:understudy|testserver)(?:\\.[\\w-]+)+)`",
            pages.get("docs/server.md")
                + pages.get("docs/testing.md")
                + pages.get("docs/browser.md"),
            key -> key.group(1))
        .forEach(keys::add);
    for (String row :
        client
            .substring(client.indexOf("## Keys"), client.indexOf("## Proxies"))
            .lines()
            .filter(line -> line.matches("\\| `(?!understudy).*"))
            .toList()) {
      String[] cells = row.split("\\|", -1);
      boolean tls = client.indexOf(row) > client.indexOf("## TLS");
      for (String key :
          find("`([^`]+)`", cells[1], name -> (tls ? "ssl." : "") + name.group(1)).toList()) {
        keys.add("understudy.client." + key);
        if (tls || !cells[2].isBlank()) {
          keys.add(
              "play.ws."
                  + (tls || cells[2].contains("the same")
                      ? key
                      : cells[2].replace("`", "").trim()));
        }
      }
    }
    Limit.all().forEach(limit -> keys.add("understudy.client.limits." + limit));
    String code = source("(core|client|server|junit|integrations/browser)/src/main/.*");
    assertThat(keys)
        .allSatisfy(
            key ->
                assertThat(code.contains(key.substring(key.lastIndexOf('.') + 1) + "\""))
                    .as("the code reads %s", key)
                    .isTrue());
    Listing.check("config-keys", keys);
  }
}
