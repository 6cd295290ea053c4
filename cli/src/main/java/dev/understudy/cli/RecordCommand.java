package dev.understudy.cli;

import dev.understudy.http.Handler;
import dev.understudy.stubs.Recorder;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Answer from the stubs that DIR has now; send the rest to the target, and save it as stubs.")
final class RecordCommand extends ServerCommand {
  @Parameters(
      arity = "0..1",
      paramLabel = "DIR",
      description = "The folder to record into, made if need be. Default: this one.")
  private Path folder = Path.of(".");

  @Option(
      names = "--refresh",
      description = "Send every call to the target, and replace its earlier recording.")
  private boolean refresh;

  @Mixin private final RecordingOptions recording = new RecordingOptions();
  @Mixin private final ValueOptions values = new ValueOptions();
  @Mixin private final StubOptions options = new StubOptions();

  private List<String> replayFlags = List.of();

  RecordCommand(Terminal terminal) {
    super(terminal);
  }

  @Override
  Path folder() {
    return folder;
  }

  @Override
  void configure(Stubs.Builder stubs, StubServer.Builder server, ProxyChain chain) {
    Handler target = upstream(chain);
    replayFlags = chain.replayFlags();
    Recorder recorder =
        values
            .configure(recording.recorder(folder))
            .refresh(refresh)
            .listener(
                saved -> {
                  saved.problem().ifPresent(problem -> terminal.warn(saved.toString()));
                  saved.advice().forEach(terminal::warn);
                })
            .build();
    closeAtStop(recorder::close);
    values.configure(stubs).root(folder).fallback(target.with(recorder));
    options.configure(refresh ? stubs.ignoreStubFiles() : stubs.onlyInitialStubs(), server);
  }

  @Override
  List<String> describe(Stubs stubs, String url) {
    return List.of(
        "Recording into "
            + folder
            + (stubs.size() == 0
                ? ""
                : ", except the calls that its stubs answer (" + stubs.size() + ")"),
        ProxyInstructions.replay(folder, replayFlags));
  }
}
