package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.contracts.Contract;
import dev.understudy.contracts.ContractCheck;
import dev.understudy.contracts.StubReport;
import dev.understudy.http.Limits;
import dev.understudy.stubs.Stubs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** What check and import do with a contract. Each task returns the exit status. */
final class ContractTasks {
  private static final int SNIFFED_BYTES = 4096;
  private static final Pattern HAR_START = Pattern.compile("\\A[^{<\\w]*\\{\\s*\"log\"");
  private static final Pattern CONTRACT_WORD =
      Pattern.compile("\\b(openapi|swagger|wsdl|paths|components|definitions|info)\\b");

  private ContractTasks() {}

  /** Tells a contract from a HAR export by its start. A pipe can be read only once, so is a HAR. */
  static boolean isContract(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      // Without its zero bytes, the ASCII in UTF-16 reads as in any other encoding.
      String start = new String(in.readNBytes(SNIFFED_BYTES), ISO_8859_1).replace("\0", "");
      return !HAR_START.matcher(start).find()
          && (CONTRACT_WORD.matcher(start).find()
              || file.toString().matches("(?i).*\\.(ya?ml|wsdl|xml)"));
    }
  }

  /** Reads contracts, and prints their warnings. */
  static Contract load(List<Path> files, Limits limits, Terminal terminal) {
    Contract contract = Contract.load(files, limits);
    contract.warnings().forEach(terminal::warn);
    return contract;
  }

  static int importStubs(Path file, Path folder, Terminal terminal) throws IOException {
    Contract contract = load(List.of(file), Limits.defaults(), terminal);
    int written = contract.writeStubs(folder).size();
    int operations = contract.operations().size();
    terminal.report(
        "Wrote "
            + count(written, "stub")
            + " for "
            + count(operations, "operation")
            + " into "
            + folder.resolve("mappings")
            + (written < operations ? "; the files that were there already are unchanged" : ""));
    terminal.report(ProxyInstructions.replay(folder, List.of()));
    return 0;
  }

  static int check(Path folder, List<Path> files, Terminal terminal) {
    ContractCheck check = load(files, Limits.defaults(), terminal).observe();
    try (Stubs stubs =
        Stubs.builder()
            .root(folder)
            .watch(false)
            .onProblem(terminal::warn)
            .filter(check.filter())
            .build()) {
      if (stubs.size() == 0 && stubs.problems().isEmpty()) {
        throw new IllegalArgumentException(
            "There are no stubs to check in " + folder.resolve("mappings"));
      }
      StubReport report = check.checkStubs();
      list("Breaking the contract:", report.violations(), terminal);
      list(
          "Not checked, since their patterns fit no one operation:",
          report.uncheckedStubs(),
          terminal);
      list("Operations without a stub:", report.operationsWithoutStub(), terminal);
      int checked = stubs.size() - report.uncheckedStubs().size();
      terminal.report(
          "Checked "
              + count(checked, "stub")
              + ": "
              + count(report.violations().size(), "violation")
              + "; "
              + report.operationsWithoutStub().size()
              + " of "
              + count(check.calls().size(), "operation")
              + " without a stub");
      return report.violations().isEmpty() && stubs.problems().isEmpty() && checked > 0 ? 0 : 1;
    }
  }

  private static void list(String heading, List<String> lines, Terminal terminal) {
    if (!lines.isEmpty()) {
      terminal.report(heading);
      lines.forEach(line -> terminal.report("  " + line));
    }
  }

  private static String count(int count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }
}
