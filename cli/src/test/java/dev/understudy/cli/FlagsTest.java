package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Listing;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class FlagsTest {
  private static List<String> flags() {
    List<String> flags = new ArrayList<>();
    try (Terminal terminal = Terminal.silent()) {
      Main.commandLine(Main.commands(terminal))
          .getSubcommands()
          .forEach(
              (name, command) -> {
                for (CommandLine.Model.OptionSpec option : command.getCommandSpec().options()) {
                  Arrays.stream(option.names())
                      .forEach(
                          flag ->
                              flags.add(
                                  name + " " + flag + (option.arity().max() > 0 ? " VALUE" : "")));
                }
              });
    }
    WireMockFlags.accepted().forEach(flag -> flags.add("(none) " + flag));
    return flags;
  }

  @Test
  void whatWasPromisedIsStillThere() throws IOException {
    Listing.check("flags", flags());
  }

  @Test
  void everyFlagIsInTheDocs() throws IOException {
    String docs =
        Files.readString(Listing.root().resolve("docs/cli.md"))
            + Files.readString(Listing.root().resolve("docs/proxy.md"));
    assertThat(
            flags().stream()
                .map(line -> line.split(" ", -1)[1])
                .filter(flag -> flag.startsWith("--") && !docs.matches("(?s).*`" + flag + "[ `].*"))
                .distinct())
        .isEmpty();
  }
}
