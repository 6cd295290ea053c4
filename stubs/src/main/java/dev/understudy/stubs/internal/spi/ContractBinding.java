package dev.understudy.stubs.internal.spi;

import dev.understudy.http.Response;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Implemented by a filter that checks a contract, so that it and its stubs know of each other. */
public interface ContractBinding {
  /**
   * A stub in force.
   *
   * @param answer null if it is not known before a call
   * @param statusOnly whether the answer's headers and body are not known before a call
   */
  record StubView(
      String label,
      Map<String, Object> definition,
      @Nullable Response answer,
      boolean statusOnly) {}

  /** Called once, with a source of the stubs that the filter stands before. The source blocks. */
  void attach(Supplier<List<StubView>> stubs);

  /** How often each operation has been called, in the contract's order. */
  Map<String, Long> calls();

  /** Forgets the calls so far. */
  void reset();
}
