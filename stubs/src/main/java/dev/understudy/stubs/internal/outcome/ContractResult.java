package dev.understudy.stubs.internal.outcome;

import dev.understudy.http.Attribute;
import java.util.List;
import java.util.function.Consumer;

/**
 * What a contract made of a call.
 *
 * @param operation the operation's name, or empty text if the call is to none
 */
public record ContractResult(String operation, List<String> violations) {
  /** On a request: enters the result in the journal, in place of an earlier one. */
  public static final Attribute<Consumer<ContractResult>> SINK = Attribute.named("contract result");
}
