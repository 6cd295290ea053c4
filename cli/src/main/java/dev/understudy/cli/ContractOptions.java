package dev.understudy.cli;

import dev.understudy.contracts.Contract;
import dev.understudy.contracts.ContractCheck;
import dev.understudy.http.Limits;
import dev.understudy.stubs.Stubs;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The contracts that serve answers from and checks against. */
final class ContractOptions {
  @Option(
      names = "--contract",
      paramLabel = "FILE",
      description =
          "An OpenAPI or WSDL document: check calls against it, and answer what no stub does. Repeatable.")
  private List<Path> files = new ArrayList<>();

  @Option(
      names = "--on-violation",
      paramLabel = "refuse|warn",
      description =
          "What a call that breaks the contract gets. Default: refuse; with a target, warn.")
  private @Nullable String onViolation;

  /** Not the check itself, whose class picocli would load by looking at the field. */
  private Supplier<Map<String, Long>> callCounts = Map::of;

  /** With a target, it is the real service that answers what the stubs do not. */
  void configure(Stubs.Builder stubs, boolean hasTarget, Limits limits, Terminal terminal) {
    if (onViolation != null && !List.of("refuse", "warn").contains(onViolation)) {
      throw new IllegalArgumentException(
          "--on-violation can be refuse or warn, but not " + onViolation);
    } else if (files.isEmpty()) {
      if (onViolation != null) {
        throw new IllegalArgumentException("--on-violation needs --contract FILE");
      }
      return;
    }
    Contract contract = ContractTasks.load(files, limits, terminal);
    boolean refuses = onViolation == null ? !hasTarget : onViolation.equals("refuse");
    ContractCheck check = refuses ? contract.enforce() : contract.observe();
    stubs.filter(check.onViolation(line -> terminal.warn("Contract: " + line)).filter());
    callCounts = check::calls;
    if (!hasTarget) {
      stubs.fallback(contract);
    }
  }

  /** The start-up line; none without a contract. */
  List<String> describe() {
    if (files.isEmpty()) {
      return List.of();
    }
    int count = callCounts.get().size();
    return List.of(
        "Contract: "
            + count
            + (count == 1 ? " operation in " : " operations in ")
            + String.join(", ", files.stream().map(Path::toString).toList()));
  }

  /** Says which operations were called. */
  void summarize(Terminal terminal) {
    if (!files.isEmpty()) {
      Map<String, Long> calls = callCounts.get();
      List<String> called =
          calls.keySet().stream().filter(name -> calls.getOrDefault(name, 0L) > 0).toList();
      terminal.say("Called " + called.size() + " of " + calls.size() + " operations");
      called.forEach(name -> terminal.say("  " + name + ": " + calls.get(name)));
    }
  }
}
