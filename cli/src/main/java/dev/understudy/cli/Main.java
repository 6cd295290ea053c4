package dev.understudy.cli;

import dev.understudy.http.HttpException;
import dev.understudy.http.internal.ReleaseVersion;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.transport.UnusableAddressException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** Reads the command line, and turns whatever goes wrong into one line and an exit status. */
@Command(
    name = "understudy",
    mixinStandardHelpOptions = true,
    versionProvider = Main.VersionProvider.class,
    synopsisSubcommandLabel = "COMMAND",
    description = "Stands in for web services: proxies, records and stubs them.",
    footer = {
      "",
      "Without a command it takes WireMock's flags, such as --root-dir and --proxy-all.",
      "For a command's flags: understudy COMMAND --help"
    })
public final class Main {
  /** The exit status of a wrong call. */
  static final int USAGE = 2;

  private Main() {}

  /** Runs the command and exits. */
  public static void main(String[] arguments) {
    LibrarySettings.apply();
    Terminal terminal = new Terminal(System.out, System.err);
    TerminalLog.install(terminal);
    int status = run(List.of(arguments), terminal);
    terminal.close();
    System.exit(status);
  }

  static int run(List<String> given, Terminal terminal) {
    CompletableFuture<Void> preloaded = CompletableFuture.allOf();
    try {
      Map<String, Supplier<Object>> commands = commands(terminal);
      boolean hasCommand =
          !given.isEmpty()
              && (!given.get(0).startsWith("-")
                  || given.stream().anyMatch(List.of("--help", "-h", "--version", "-V")::contains));
      List<String> arguments = hasCommand ? given : WireMockFlags.translate(given, terminal::warn);
      Supplier<Object> only = commands.get(arguments.get(0));
      if (only != null && !arguments.get(0).equals("completion")) {
        // Reading a command's annotations takes time, so only the one that is called is read.
        Object command = only.get();
        if (command instanceof ServerCommand server) {
          preloaded = server.preload();
        }
        commands = Map.of(arguments.get(0), () -> command);
      }
      CommandLine line = commandLine(commands);
      return line.setOut(new PrintWriter(terminal.out(), true, Charset.defaultCharset()))
          .setParameterExceptionHandler((problem, unused) -> wrongCall(problem, terminal))
          .setExecutionExceptionHandler((problem, unused, parsed) -> failed(problem, terminal))
          .execute(arguments.toArray(String[]::new));
    } catch (IllegalArgumentException e) {
      return failed(e, terminal);
    } catch (OutOfMemoryError e) {
      long mib = Runtime.getRuntime().maxMemory() >> 20;
      terminal.warn(
          "Out of memory ("
              + e.getMessage()
              + ") with a heap of "
              + mib
              + " MiB; give Java more, as with JAVA_OPTS=-Xmx"
              + 4 * mib
              + "m");
      return 1;
    } finally {
      preloaded.join();
    }
  }

  static Map<String, Supplier<Object>> commands(Terminal terminal) {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("serve", () -> new ServeCommand(terminal));
    commands.put("record", () -> new RecordCommand(terminal));
    commands.put("proxy", () -> new ProxyCommand(terminal));
    commands.put("import", () -> new ImportCommand(terminal));
    commands.put("check", () -> new CheckCommand(terminal));
    commands.put("completion", Completion::new);
    return commands;
  }

  static CommandLine commandLine(Map<String, Supplier<Object>> commands) {
    CommandLine line = new CommandLine(new Main());
    commands.forEach((name, command) -> line.addSubcommand(name, command.get()));
    return line.setExpandAtFiles(false)
        .setUsageHelpWidth(100)
        .setUsageHelpLongOptionsMaxWidth(34)
        .registerConverter(Duration.class, new DurationConverter());
  }

  private static int wrongCall(CommandLine.ParameterException problem, Terminal terminal) {
    String hint = "see " + problem.getCommandLine().getCommandSpec().qualifiedName() + " --help";
    String message = Futures.describe(problem);
    if (problem instanceof CommandLine.UnmatchedArgumentException unmatched) {
      // Only the first word: what follows a misspelt flag may be a password.
      String word = unmatched.getUnmatched().get(0).split("=", 2)[0];
      message =
          (word.startsWith("-")
                  ? "Unknown flag "
                  : problem.getCommandLine().getParent() == null
                      ? "Unknown command "
                      : "Unexpected argument ")
              + word;
      hint =
          unmatched.getSuggestions().stream()
              .findFirst()
              .map(near -> "did you mean " + near + "?")
              .orElse(hint);
    }
    terminal.warn(message + "; " + hint);
    return USAGE;
  }

  private static int failed(Exception problem, Terminal terminal) {
    if (problem instanceof IllegalArgumentException) {
      terminal.warn(Futures.describe(problem));
      return USAGE;
    } else if (problem instanceof UncheckedIOException
        || problem instanceof IOException
        || problem instanceof HttpException
        || problem instanceof IllegalStateException) {
      terminal.warn(
          Futures.describe(problem)
              + (problem.getCause() instanceof BindException bind ? "; " + advice(bind) : ""));
    } else {
      terminal.warn("Unexpected failure", problem);
    }
    return 1;
  }

  private static String advice(BindException failure) {
    return failure instanceof UnusableAddressException
        ? "--bind-address takes an address of this machine, or 0.0.0.0 for all"
        : "choose another with --port or --https-port; --port 0 takes any free one";
  }

  /** A lambda would keep all of picocli's converters out of the class-data archive. */
  private static final class DurationConverter implements CommandLine.ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return FlagValues.duration(text);
    }
  }

  static final class VersionProvider implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"understudy " + ReleaseVersion.version()};
    }
  }

  @Command(description = "Print a completion script for bash and zsh.")
  static final class Completion extends AutoComplete.GenerateCompletion {
    @Override
    public void run() {
      super.run();
    }
  }
}
